"""The report, which ends a run."""

import logging

from damagepath.mode import Mode
from damagepath.report.pages.workflow import write_report
from damagepath.report.warnings import write_warnings
from damagepath.settings.schema import Config
from damagepath.stored import Stored

logger = logging.getLogger(__name__)


def report(stored: Stored, mode: Mode, config: Config) -> None:
    stored.write_settings(config)
    write_warnings(stored, mode)
    for line in write_report(stored, mode, config, stored.folder / "figures", stored.outputs("write_report")["page"]):
        logger.info("%s", line)
