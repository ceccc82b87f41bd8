"""How far a visitor has got with the line-up."""

from dataclasses import dataclass

from bhgof.dashboard import state
from bhgof.dashboard.visit.session import Visit
from bhgof.teaching.lineup import SIZE


@dataclass
class Game:
    #: The analysis that the maps are of.
    subject: str = ""
    turn: int = 0
    pick: int | None = None
    revealed: bool = False

    def choose(self, number: int | None) -> None:
        if not self.revealed:
            self.pick = number and min(number, SIZE)

    def reveal(self) -> None:
        self.revealed = True

    def again(self) -> None:
        self.turn, self.pick, self.revealed = self.turn + 1, None, False


def current(visit: Visit) -> Game:
    """The visitor's game. Another analysis begins hidden, and hides the data somewhere new."""
    game, settings = state.form("game", Game), visit.settings
    subject = f"{visit.data.subject.digest} {settings.model} {settings.n_resamples} {settings.seed}"
    if game.subject != subject:
        if game.revealed:
            game.again()
        game.subject, game.pick = subject, None
    return game
