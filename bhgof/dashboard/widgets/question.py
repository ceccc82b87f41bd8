"""The question that a visitor puts to the fit: its pickers, and its answer."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import streamlit as st

from bhgof.base.errors import InputError
from bhgof.dashboard import show, state, work
from bhgof.dashboard.widgets.binding import Control, choice
from bhgof.data.terms import label
from bhgof.prediction.answer import Prediction
from bhgof.prediction.chance import Chance, chance
from bhgof.prediction.events import MAX_NUMBER, RELATIONS, Clause, Question, Unit, first_question
from bhgof.prediction.means import ConditionalMeans, conditional_means
from bhgof.prediction.traits import Trait, check_unit, traits_of

_ALL, _ONE = "All units", "One unit"
_FIRST_CONDITION = None, "=", 1


def asked() -> Question:
    """The question that the pickers stand for, whether or not they are on screen."""
    given = _condition()
    return Question(
        Clause(*(control.value for control in _event())),
        Clause(*(control.value for control in given)) if given[0].value else None,
        _unit(),
    )


def was_seen() -> bool:
    """Whether the visitor has had the pickers on screen."""
    return bool(choice("predicted", False).value)


def pickers() -> Question:
    choice("predicted", False).store(True)
    names = state.visit().table.names
    _clause("Event", _event(), names)
    _clause("Condition", _condition(), names, none="(none)")
    if traits := _traits():
        _unit_pickers(traits)
    return asked()


def chance_of(question: Question) -> Chance:
    result, words = work.base_result(), "Adding up"
    if question.needs_many_cells:
        return work.queued(question, chance, result, question, label=words)
    # Quick answers stay out of the queue, where a run of them would push out the stored tests.
    return work.remember(
        question, lambda progress: chance(result, question, progress=progress), words
    )


def means_of(unit: Unit | None) -> list[ConditionalMeans]:
    result, name, words = work.base_result(), ("means", unit), "Finding the means"
    if unit is None:
        return work.queued(name, conditional_means, result, label=words)
    means = partial(conditional_means, result, unit)
    return work.remember(name, lambda progress: means(progress=progress), words)


def for_report() -> Prediction | None:
    """What the Predict page shows, once it has been opened and if its question has an answer."""
    if not was_seen():
        return None
    question = asked()
    try:
        return Prediction(chance_of(question), means_of(question.unit))
    except InputError as error:
        st.warning(show.literal(f"The report leaves out the prediction. {error}"))
        return None


def _controls(name: str, *defaults: object) -> list[Control]:
    parts = zip(("subject", "relation", "number"), defaults, strict=True)
    return [choice(f"{name}-{part}", default) for part, default in parts]


def _event() -> list[Control]:
    first = first_question(state.visit().table).event
    return _controls("event", first.subject, first.relation, first.number)


def _condition() -> list[Control]:
    return _controls("condition", *_FIRST_CONDITION)


def _clause(
    title: str, controls: list[Control], names: Sequence[str], none: str | None = None
) -> None:
    """A row that reads as a sentence: what, how it compares, and with what."""
    (subject, relation, number), (x, y) = controls, names
    subjects = {"x": x, "y": y, "total": f"{x} + {y}", "x-y": f"{x}, against {y}"}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.selectbox(title, **subject.among(subjects, subjects.__getitem__, none), width=360)
        if subject.value is None:
            return
        st.selectbox(
            f"{title}: relation",
            **relation.among(RELATIONS, lambda sign: f"is {RELATIONS[sign][0]}"),
            label_visibility="collapsed",
            width=170,
        )
        if subject.value == "x-y":
            st.container(height=40, border=False, vertical_alignment="center", width=170).text(y)
        else:
            hidden: dict[str, Any] = {"label_visibility": "collapsed", "width": 140}
            st.number_input(f"{title}: number", 0, MAX_NUMBER, **number.field(), **hidden)


def _traits() -> list[Trait]:
    fit = work.base_result().fit_result
    return work.remember("traits", lambda _: traits_of(fit))


def _trait(trait: Trait) -> Control:
    entered = choice(f"unit-{trait.column}", trait.usual)
    return entered._replace(value=trait.value(entered.value))


def _unit() -> Unit | None:
    if choice("whose", _ALL).value != _ONE or not (traits := _traits()):
        return None
    return tuple((trait.column, _trait(trait).value) for trait in traits)


def _unit_pickers(traits: list[Trait]) -> None:
    st.radio(
        "Answer for",
        **choice("whose", _ALL).among([_ALL, _ONE]),
        horizontal=True,
        help="All units: one picked at random from the data. One unit: one that you describe.",
    )
    if (unit := _unit()) is None:
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for trait in traits:
            title, control = show.literal(trait.column), _trait(trait)
            if trait.levels:
                st.selectbox(title, **control.among(trait.levels, label), width=160)
            else:
                digits = "%d" if isinstance(control.value, int) else "%g"
                st.number_input(title, **control.field(), format=digits, width=160)
    # A unit that has no law is refused here, once, and the page ends.
    check_unit(traits, unit)
