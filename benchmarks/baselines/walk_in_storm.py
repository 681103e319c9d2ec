"""The fair walk on 0…LENGTH in Storm's exact engine: prints the chance of ending at the top."""

import sys
import tempfile
from pathlib import Path

import stormpy

CHAIN = """dtmc
module walk
  place : [0..{length}] init {middle};
  [] place > 0 & place < {length} -> 1/2 : (place'=place+1) + 1/2 : (place'=place-1);
  [] place = 0 | place = {length} -> true;
endmodule
"""

if __name__ == "__main__":
    length = int(sys.argv[1])
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "walk.pm")
        path.write_text(CHAIN.format(length=length, middle=length // 2))
        program = stormpy.parse_prism_program(str(path))
    properties = stormpy.parse_properties(f"P=? [F place = {length}]", program)
    model = stormpy.build_model[stormpy.Rational](program, properties)
    result = stormpy.model_checking(model, properties[0], only_initial_states=True)
    print(result.get_value(model.initial_states[0]))
