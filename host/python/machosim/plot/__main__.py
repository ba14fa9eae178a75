"""machosim-plot FILE... -o picture.png"""

import argparse
import sys
from pathlib import Path

from machosim.plot import draw


def main() -> int:
    """Draws the files over each other. The exit status is 2 for bad input, as for `machosim`."""
    parser = argparse.ArgumentParser(
        prog="machosim-plot",
        description="Draw a result, catalog, limit, fit, forecast, campaign or sky map.",
    )
    parser.add_argument(
        "files",
        type=Path,
        nargs="+",
        metavar="FILE",
        help="machosim's, or a limit in PBHbounds' format",
    )
    parser.add_argument("--label", action="append", help="for the legend; give one for each file")
    parser.add_argument("--no-notes", action="store_true", help="leave out the results' notes")
    parser.add_argument(
        "-o", "--output", type=Path, required=True, help="a .png, .pdf or .svg file"
    )
    parser.add_argument("--overwrite", action="store_true", help="replace the picture if it exists")
    parser.add_argument("--event", type=int, metavar="ID", help="draw this event's light curve")
    parser.add_argument("--column", metavar="NAME", help="draw this column of a sky map")
    arguments = parser.parse_args()
    try:
        if arguments.output.exists() and not arguments.overwrite:
            raise ValueError(f"--output {arguments.output} exists. Add --overwrite to replace it.")
        figure = draw(
            arguments.files,
            labels=arguments.label,
            event=arguments.event,
            notes=not arguments.no_notes,
            column=arguments.column,
        )
        figure.savefig(arguments.output, dpi=130)
    except (ValueError, OSError) as error:
        print(f"machosim-plot: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
