"""Finds the viscosity at which a channel with a cylinder in it loses a measured pressure.

Usage: python3 fit-viscosity.py [COMMAND...]    The command that starts fvlbm is "npx --no-install fvlbm" by default.
"""
import json
import shutil
import subprocess
import sys

# From the front of the cylinder to its back, in Schäfer and Turek's case 2D-1 (1996). There the viscosity is 0.001.
MEASURED = 0.11752

MESH = {
    "polygon": {
        "outline": {"rectangle": {"size": [2.2, 0.41]}, "names": {"left": "inlet", "right": "outlet"}},
        "holes": [{"circle": {"centre": [0.2, 0.2], "radius": 0.05}, "name": "cylinder", "size": 0.002}],
        "size": 0.02,
        "growth": 1.1,
    }
}


def case(viscosity):
    return {
        "mesh": MESH,
        "fluid": {"kinematicViscosity": viscosity},
        "boundaries": {
            "inlet": {"type": "inlet", "velocity": ["1.2 * y * (0.41 - y) / 0.41^2", 0]},
            "outlet": {"type": "outlet"},
            "*": {"type": "wall"},
        },
        "probes": [[0.15, 0.2], [0.25, 0.2]],
    }


def misfit(server, viscosity):
    print(json.dumps(case(viscosity)), file=server.stdin, flush=True)
    line = server.stdout.readline()
    answer = json.loads(line) if line else {"error": "fvlbm has ended."}
    if "error" in answer:
        sys.exit(answer["error"])
    for warning in answer["warnings"]:
        print(warning["message"], file=sys.stderr)
    front, back = (probe["pressure"] for probe in answer["probes"])
    print(f"viscosity {viscosity:.6f}  difference {front - back:.6f}  Newton steps {answer['newtonIterations']}")
    return front - back - MEASURED


def secant(f, a, b):
    fa = f(a)
    for _ in range(20):
        fb = f(b)
        if abs(fb) < 1e-6:
            return b
        a, fa, b = b, fb, b - fb * (b - a) / (fb - fa)
    sys.exit("The fit did not converge.")


command = sys.argv[1:] or [shutil.which("npx") or "npx", "--no-install", "fvlbm"]
with subprocess.Popen([*command, "serve"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, encoding="utf-8") as fvlbm:
    fitted = secant(lambda viscosity: misfit(fvlbm, viscosity), 0.003, 0.002)
print(f"The viscosity is {fitted:.6f}.")
