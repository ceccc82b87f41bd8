"""The parts of the Covariates page."""

from typing import cast

import streamlit as st

from bhgof.dashboard import navigation, show, work
from bhgof.dashboard.computing import tasks
from bhgof.dashboard.loading import adjusting
from bhgof.dashboard.visit.session import Session
from bhgof.dashboard.widgets.binding import choice, choice_among, click
from bhgof.data.terms import holds_numbers
from bhgof.diagnosis import effects
from bhgof.diagnosis.covariates import means_along as means_in_classes
from bhgof.export import frames, prose
from bhgof.figures import covariates
from bhgof.regression.result import RegressionFit
from bhgof.teaching.examples import ROW_EXAMPLES
from bhgof.testing.pvalues import p_text

_MOST_OFFERED = 6


def invitation(session: Session) -> None:
    """For data that have no other columns."""
    st.info(
        "These data are a plain table, so there is nothing to adjust for. Bring a file with a row "
        "for each unit, holding its two counts and whatever else is known of it."
    )
    st.markdown(
        "Units usually differ: people in age, roads in length. A table mixes them, so the test can "
        "reject a model that is right for every unit, and two counts can seem linked when they are "
        "not. With **covariates**, each unit gets its own two means. This page then shows what "
        "each column does to them. Try an example:"
    )
    for name, entry in ROW_EXAMPLES.items():
        with st.container(horizontal=True, vertical_alignment="center"):
            opening = click(session.load_example, name, model=entry.model)
            st.button(entry.title, key=f"open-{name}", width=290, **opening)
            st.markdown(f"{entry.moral}.")


def ratios(fit: RegressionFit) -> None:
    """The forest plot, and the same in words."""
    robust, bases = choice("robust", False), _base_levels(fit)
    if bases:
        # The same fit in other words, so the test need not run again.
        units = work.remember(("units", bases), lambda _: fit.units.releveled(dict(bases)))
        fit = cast(RegressionFit, work.queued(("fit", bases), tasks.fit_alone, units, fit.model))
    look = bases, robust.value
    found = work.remember(("effects", look), lambda _: effects.effects(fit, robust=robust.value))
    lines = "".join(f"\n- {show.literal(line)}" for line in [*found, *effects.remarks(fit)])
    if not found:
        st.markdown(lines)
    else:
        picture, words = st.columns(2, gap="large")
        with picture:
            (forest,) = work.drawn(("forest", look), lambda: [covariates.forest(found)])
            show.chart(forest, "forest")
        with words:
            st.markdown(lines)
            st.caption(
                "Each is the change in a mean with the other columns held fixed, and its 95% "
                "interval. Outside an experiment, it need not be a cause."
            )
            st.toggle(
                "Robust intervals",
                help="They do not assume the model's spread, so they suit a model that is "
                "rejected. With few units they can be too narrow.",
                **robust.field(),
            )
    with st.expander("The coefficients"):
        st.dataframe(
            work.tabulated(("coefficients", bases), lambda: frames.coefficients(fit)),
            hide_index=True,
        )
        st.caption(prose.COEFFICIENTS)


def _base_levels(fit: RegressionFit) -> tuple[tuple[str, str], ...]:
    """A box for each factor. Returns those that are set against another level than their first."""
    chosen = []
    with st.container(horizontal=True):
        for name, (levels, usual) in work.remember(
            "bases", lambda _: effects.base_levels(fit)
        ).items():
            base = choice_among(f"base-{name}", levels, usual)
            st.selectbox(f"Compare {show.literal(name)} with", width=220, **base.among(levels))
            chosen += [(name, base.value)] * (base.value != levels[0])
    return tuple(chosen)


def term_tests(fit: RegressionFit) -> None:
    if fit.units.terms:
        st.subheader("Is each covariate needed?", anchor=False)
        tests = work.queued("terms", tasks.term_tests, fit, label="Dropping each covariate")
        show.texts(tests)
        st.caption(prose.TERMS)


def before_and_after(fit: RegressionFit) -> None:
    st.subheader("Before and after adjusting", anchor=False)
    change = work.queued("change", tasks.before_and_after, fit)
    show.texts(frames.before_and_after(change))
    st.markdown(effects.association(change, fit.table.n))
    st.caption(
        "Before, all units share one pair of means. After, each is measured from its own, so what "
        "is left is the spread and the association among units that are alike."
    )


def means_along(session: Session) -> None:
    """With covariates, the band joins the picture once the replicates are there."""
    st.subheader("The means along a column", anchor=False)
    units, omitted = session.data.units, work.omitted()
    # Along a factor in the model, the means are fitted almost exactly, so numbers come first.
    used = sorted(units.explaining, key=lambda name: not holds_numbers(units.frame[name]))
    columns = list(dict.fromkeys([*used, *omitted.column, *units.unused]))
    along = choice_among("along", columns, columns[0])
    column = st.selectbox("Column", width=280, **along.among(columns))
    banded = units.is_adjusted and not work.is_pending()
    source = work.base_result() if banded else work.fit_of_rows()
    name = "along", units.digest, column, banded
    with show.refusals():
        found = work.queued(name, means_in_classes, source, column)
        x, y = work.drawn(name, lambda: covariates.means_along(found, column, units.table.names))
        show.side_by_side(along_x=x, along_y=y)
        band = "replicates" if units.is_adjusted else "samples from the fit"
        st.caption(
            f"Units are sorted into classes along the column. In 95% of {band}, a class's mean "
            "lies in the grey band. A pattern in the gaps suggests that a log, a square or a "
            "column is missing."
        )


def unused(session: Session) -> None:
    """The columns that go with the residuals, each with a button that adjusts for it."""
    if not session.data.units.unused:
        return
    st.subheader("Unused columns worth a look", anchor=False)
    found = work.omitted()
    if found.empty:
        st.markdown("None of the other columns goes clearly with what the fit leaves unexplained.")
        return
    for _, row in found.head(_MOST_OFFERED).iterrows():
        with st.container(horizontal=True, vertical_alignment="center"):
            adjusting.offer(session, row)
            p = p_text(row.pvalue)
            st.markdown(f"p {p}" if p.startswith("<") else f"p = {p}")
    st.caption(
        "Each goes with what the fit leaves unexplained. The p-values allow for the number of "
        "columns that were tried."
    )


def caution(rejected: bool) -> None:
    if rejected:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(
                "The model's own intervals may therefore be too narrow. Use the robust ones, or a "
                "model that fits.",
                width="content",
            )
            navigation.link_to("models", "What fits better?")
