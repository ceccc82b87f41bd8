"""How far a visitor has got with the line-up."""

from dataclasses import dataclass

from bhgof.dashboard import state


@dataclass
class Game:
    #: The analysis that the maps are of.
    subject: object = None
    turn: int = 0
    pick: int | None = None
    revealed: bool = False

    def reveal(self) -> None:
        self.revealed = True

    def again(self) -> None:
        self.turn, self.pick, self.revealed = self.turn + 1, None, False


def current(visit: state.Visit) -> Game:
    """The visitor's game. Another table or model begins hidden."""
    game, settings = state.kept("game", Game), visit.settings
    subject = visit.table.digest, settings.model, settings.n_resamples, settings.seed
    if game.subject != subject:
        game.subject, game.turn, game.pick, game.revealed = subject, 0, None, False
    return game
