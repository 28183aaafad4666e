"""The manual's worked example, as it is written."""

import re
import shlex

import pytest

from tests.helpers import ROOT, damagepath


@pytest.mark.slow
def test_the_commands_say_what_the_page_quotes(tmp_path):
    said, quotes = "", 0
    for command, quote in re.findall(r"(?m)^    damagepath (.*)|^> (.*)", (ROOT / "docs/example.md").read_text()):
        if command:
            result = damagepath(*shlex.split(command), cwd=tmp_path)
            assert result.returncode == 0, result.stderr
            said = result.stderr
        else:
            assert quote in said
            quotes += 1
    assert quotes == 3
