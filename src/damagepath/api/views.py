"""The first screen, the figures and the report of a folder, made when they are asked for."""

import shutil
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.image import imread

from damagepath.errors import DamagepathError, UsageError, suggestion
from damagepath.files.atomic import atomic_path
from damagepath.files.tables import read_metadata
from damagepath.files.yamlfiles import load_yaml
from damagepath.mode import Mode
from damagepath.outputs import COMMANDS, STEPS
from damagepath.pipeline.earlier import is_our_page
from damagepath.report.figures.groups import drawings_of, is_simulated
from damagepath.report.figures.style import finished, save_figures
from damagepath.report.pages.workflow import first_screen, write_report
from damagepath.report.tables import Tables
from damagepath.report.text.answers import FirstScreen
from damagepath.report.text.remarks import remarks
from damagepath.settings.schema import Config
from damagepath.stored import Stored

_PNG_DPI = 200
_SETTINGS = STEPS["write_report"]["settings"]
_DRAWN_SINCE = (0, 3, 0)


@dataclass(frozen=True)
class FromTables:
    """From the tables of a run or profile."""

    stored: Stored
    mode: Mode
    config: Config
    # Of the output folder, if there is one.
    name: str

    def opening(self) -> tuple[FirstScreen, list[str]]:
        """With the warnings."""
        tables = Tables.read(self.stored, self.mode)
        screen, said = first_screen(tables), remarks(tables)
        labels = ["These reads are simulated."] * self._simulated()
        return replace(screen, cautions=labels + screen.cautions), said.warnings

    def figure(self, name: str) -> Figure:
        _check_figure(name, self.mode.figures())
        return finished(drawings_of(self.stored, self.mode.groups())[name], self._simulated())[0]

    def write_report(self, path: Path) -> Path:
        _check_free(path)
        with tempfile.TemporaryDirectory(prefix="damagepath-") as figures:
            save_figures(drawings_of(self.stored, self.mode.groups()), Path(figures), self._simulated())
            write_report(self.stored, self.mode, self.config, Path(figures), path, self.name)
        return path

    def _simulated(self) -> bool:
        return is_simulated(self.stored, self.config["simulated"])


@dataclass(frozen=True)
class AsWritten:
    """The page and pictures that a folder has, where its tables are not enough to make them again."""

    folder: Path

    def opening(self) -> tuple[FirstScreen, list[str]]:
        summaries = [self.folder / files["text"] for files in COMMANDS.values()]
        texts = [path.read_text(encoding="utf-8") for path in summaries if path.is_file()]
        lines = texts[0].splitlines() if texts else [f"An earlier release made these results. See {self._page()}."]
        return FirstScreen([], "", lines), []

    def figure(self, name: str) -> Figure:
        pictures = {path.stem: path for path in sorted(self.folder.glob("figures/*.png"))}
        _check_figure(name, pictures)
        image = imread(pictures[name])
        figure = Figure((image.shape[1] / _PNG_DPI, image.shape[0] / _PNG_DPI), _PNG_DPI)
        figure.add_axes((0, 0, 1, 1)).imshow(image).axes.axis("off")
        return figure

    def write_report(self, path: Path) -> Path:
        _check_free(path)
        with atomic_path(path) as temporary:
            shutil.copyfile(self._page(), temporary)
        return path

    def _page(self) -> Path:
        for page in (self.folder / files["page"] for files in (STEPS["write_report"], COMMANDS["score"])):
            if page.is_file():
                return page
        raise DamagepathError(f"{self.folder}: it has tables, but no report. Run the command that made it again.")


View = FromTables | AsWritten


def is_drawable(folder: Path) -> bool:
    """Whether it holds a run or profile of a release whose tables have all that today's report needs."""
    accounting = Path(Stored(folder)["accounting"])
    if not ((folder / _SETTINGS).is_file() and accounting.is_file()):
        return False
    version = read_metadata(accounting)["version"]
    return tuple(int(part) for part in version.split(".")[:3] if part.isdecimal()) >= _DRAWN_SINCE


def view_of(folder: Path, name: str) -> View:
    if not is_drawable(folder):
        return AsWritten(folder)
    stored, config = Stored(folder), load_yaml(folder / _SETTINGS)

    def has(kind: str) -> bool:
        return Path(stored[kind]).is_file()

    series, checks = config["mode"] == "pathways", config["checks"]["enabled"]
    of_reads = series and not stored.counted
    fitted, by_condition = of_reads and has("summary"), of_reads and checks and has("condition_effects")
    mode = Mode(
        stored.counted,
        series,
        fitted,
        fitted and checks,
        by_condition,
        has("comparison"),
        has("planted"),
        config["cohort"].get("failure") == "recovery",
        has("decay"),
    )
    return FromTables(stored, mode, config, name) if all(map(has, mode.tables())) else AsWritten(folder)


def _check_figure(name: str, known: Iterable[str]) -> None:
    if name not in known:
        raise UsageError(f"These results have no figure '{name}'. {suggestion(name, known)}")


def _check_free(path: Path) -> None:
    if path.exists() and not is_our_page(path):
        raise UsageError(f"{path}: this exists, and is no report of damagepath. Choose another name, or move it.")
