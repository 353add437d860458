"""`recovery reproduce`."""

import typer

from recovery_cli.cli import options
from recovery_cli.cli.exits import ExitCode
from recovery_cli.cli.progress import progress
from recovery_cli.cli.streams import print_error, print_warnings
from recovery_cli.cli.study_options import DataOutputOption, RunsOption
from recovery_cli.output.files import check_outputs
from recovery_cli.solvers.options import DEFAULT_TIME_LIMIT, SolveOptions

_MOST_COMPLAINTS = 10


def reproduce(
    *,
    runs: RunsOption = 1,
    output: DataOutputOption = None,
    format: options.Format = "table",
    time_limit: options.TimeLimit = DEFAULT_TIME_LIMIT,
    seed: options.Seed = 0,
    jobs: options.Jobs = 1,
    scheduler: options.Scheduler = None,
) -> None:
    """Set the paper's tables beside the computed ones.

    Covers Tables 4 to 8 of Malik & Sarkar (2020), with the reason for each known difference. Exits 1 if
    a computed figure has drifted or a new difference appears. The paper takes the best of 30 runs:

    \b
    recovery reproduce --runs 30 --jobs 4
    """
    from recovery_cli.cli.study_output import DATA_SUFFIXES, StudyOutput
    from recovery_cli.output.studies.reproduce_data import reproduce_document, reproduce_rows
    from recovery_cli.output.studies.reproduce_tables import reproduce_blocks
    from recovery_cli.studies.batch import Batch
    from recovery_cli.studies.paper import reproduce as study

    check_outputs(output or (), DATA_SUFFIXES)
    with progress("Reproducing", study.count_all_solves(runs)) as advance:
        batch = Batch(
            options=SolveOptions(seed=seed, time_limit=time_limit),
            jobs=jobs,
            scheduler=scheduler,
            advance=advance,
        )
        found = study.judge(*study.solve_paper(runs, batch), runs)
    code = StudyOutput(
        lambda: reproduce_blocks(found), reproduce_document(found), reproduce_rows(found)
    ).deliver(format, output or ())
    print_warnings(found.setbacks)
    for complaint in found.complaints[:_MOST_COMPLAINTS]:
        print_error(complaint)
    if (more := len(found.complaints) - _MOST_COMPLAINTS) > 0:
        print_error(f"and {more} more")
    raise typer.Exit(max(code, ExitCode.FAULT if found.complaints else ExitCode.DONE))
