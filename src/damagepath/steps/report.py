"""The report, which ends a run."""

import logging

from damagepath.mode import Mode
from damagepath.pipeline.command import Command
from damagepath.pipeline.config import further_inputs
from damagepath.report.pages.workflow import write_report
from damagepath.report.warnings import write_warnings
from damagepath.settings.schema import Config
from damagepath.stored import Stored

logger = logging.getLogger(__name__)


def report(stored: Stored, mode: Mode, config: Config) -> None:
    stored.write_settings(config)
    command = Command.kept_in(stored.folder)
    write_warnings(stored, mode, command.line, [*command.config_files, *further_inputs(config)])
    page, name = stored.outputs("write_report")["page"], stored.folder.resolve().name
    for line in write_report(stored, mode, config, stored.folder / "figures", page, name):
        logger.info("%s", line)
