"""Prints the sums in one of Rivet's files as JSON. It runs in Rivet's environment."""

import json
import sys

import yoda

sums = {}
for path, item in yoda.read(sys.argv[1]).items():
    if path.startswith("/_XSEC"):
        sums[path] = {"pb": item.val()}
    elif path.startswith("/RAW/") and item.type() in ("Counter", "Histo1D"):
        sums[path] = {"entries": item.numEntries(), "weight": item.sumW()}
        if item.type() == "Histo1D" and item.sumW():
            sums[path]["mean"] = item.xMean()
print(json.dumps(sums))
