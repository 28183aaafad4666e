"""matplotlib's fonts, cut down to Latin-1. Embedding the whole ones takes as long as all else in saving a figure."""

from contextlib import suppress
from functools import cache
from pathlib import Path

import matplotlib as mpl
from fontTools import subset
from matplotlib.font_manager import FontEntry, fontManager

from damagepath.files.atomic import atomic_path
from damagepath.files.cache import cache_root

_CHARACTERS = [*range(0x20, 0x7F), *range(0xA0, 0x100), ord("\N{MINUS SIGN}"), ord("\N{HORIZONTAL ELLIPSIS}")]
_SANS, _MONO = "DejaVu Sans", "DejaVu Sans Mono"
_FACES = (
    ("DejaVuSans.ttf", _SANS, "normal", 400),
    ("DejaVuSans-Bold.ttf", _SANS, "normal", 700),
    ("DejaVuSans-Oblique.ttf", _SANS, "oblique", 400),
    ("DejaVuSansMono.ttf", _MONO, "normal", 400),
)


@cache
def font_settings() -> dict[str, list[str]]:
    """For `rc_context`. Other characters, as in the name of a library, come from the whole font."""
    with suppress(OSError):  # without a place to keep them, figures only take longer
        fontManager.ttflist += [
            FontEntry(str(_cut_down(file)), name=f"{family} Latin", style=style, weight=weight, size="scalable")
            for file, family, style, weight in _FACES
        ]
        return {"font.family": [f"{_SANS} Latin", _SANS], "font.monospace": [f"{_MONO} Latin"]}
    return {}


def _cut_down(file: str) -> Path:
    path = cache_root() / f"fonts-{mpl.__version__}" / file
    if not path.exists():
        # The plain table of kerning stays.
        options = subset.Options(legacy_kern=True, name_IDs=["*"], notdef_outline=True)
        options.drop_tables += ["GSUB", "GPOS", "GDEF", "MATH", "FFTM"]
        subsetter = subset.Subsetter(options)
        subsetter.populate(unicodes=_CHARACTERS)
        with subset.load_font(Path(mpl.get_data_path(), "fonts", "ttf", file), options) as font:
            subsetter.subset(font)
            with atomic_path(path) as temporary:
                font.save(temporary)
    return path
