import json
import math

import numpy as np
import pytest

from recovery_cli.output.encoding import json_line


@pytest.mark.parametrize("name", ["Ø齿\x1b\u2028😀", "\udcff"])
@pytest.mark.parametrize("rows", [1, 6000])
def test_json_is_one_strict_ascii_line_with_every_digit_however_long_a_list(name, rows):
    numbers = [0.1 + 0.2, 1e-7, 1e22, 5e-324, np.float64(1 / 3), 7, 7.0]
    row = {"name": name, "numbers": numbers, "flag": True}

    line = json_line({"status": "optimal", "rows": [row | {"odd": (math.nan, math.inf)}] * rows})

    assert line.isascii() and line.count("\n") == 1 and line.startswith('{"status": "optimal", ')
    assert json.loads(line)["rows"] == [row | {"odd": [None, None]}] * rows
