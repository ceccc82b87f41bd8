"""What a result decides at a level. Every verdict in words is made from this."""

from dataclasses import dataclass

from bhgof.testing.gof import GofResult
from bhgof.testing.pvalues import out_of_reach, p_text


@dataclass(frozen=True)
class Decision:
    result: GofResult
    level: float

    @property
    def impossible(self) -> str:
        """Why B allows no decision at this level; empty if it allows one."""
        return out_of_reach(self.result.n_resamples, self.level)

    @property
    def by_v(self) -> bool:
        return self.result.pvalue <= self.level

    @property
    def by_overall(self) -> bool:
        return self.result.overall_pvalue <= self.level

    @property
    def rejected(self) -> bool:
        return self.result.rejects(self.level)

    @property
    def dissent(self) -> str:
        """A sentence if the combined p-value alone rejects the model, and otherwise nothing."""
        if self.rejected or (combined := self.result.combined_pvalue) > self.level:
            return ""
        return (
            "The combined p-value of the paper's seven weights does reject it "
            f"(p = {p_text(combined)}), so the evidence is mixed."
        )
