"""`damagepath simulate`: reads like those of a finished run or profile."""

from argparse import Namespace

from damagepath.commands.options import check_out_folder
from damagepath.files.atomic import write_text
from damagepath.forecast.reads import Request, simulation_of
from damagepath.outputs import SIMULATED
from damagepath.pipeline.folder import OutputFolder
from damagepath.progress import TERMINAL


def run(options: Namespace) -> int:
    request = Request(options.depth, options.molecules, options.seed)
    check_out_folder(options.out)
    folder = OutputFolder(options.out, filter(None, [options.designs]))
    folder.check(SIMULATED.values())
    simulation = simulation_of(options.model, options.library, options.designs, request)
    with folder.writing():
        simulation.write(reads := options.out / SIMULATED["reads"])
        text = "\n".join([*simulation.notes(), *(f"Warning: {warning}" for warning in simulation.warnings())])
        write_text(options.out / SIMULATED["text"], f"{text}\n")
    TERMINAL.clear()
    print(f"{text}\nThe reads are in {reads}")
    return 0
