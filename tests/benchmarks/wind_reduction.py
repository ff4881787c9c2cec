"""Reduces every choice of five sites in a file of hourly speeds, and prints the worst errors."""

import argparse
from itertools import combinations
from pathlib import Path

import numpy as np

from gep_desktop.importing._series_file import read_series
from gep_desktop.scenarios._wind_reduction import reduce_series

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    series = read_series([parser.parse_args().file], "wind")
    hours, _ = series.hours(series.chosen(series.traces))
    errors = []
    for sites in combinations(range(hours.shape[1]), 5):
        kept = reduce_series(list(map(str, sites)), hours[:, sites])
        errors.append(
            (abs(kept.output_errors).max(), abs(kept.correlation_errors).max(), kept.output_correlation_error)
        )
    output, speeds, outputs = np.max(errors, axis=0)
    print(
        f"{len(errors)} choices. Mean output: {100 * output:.2f} %. Correlation: {max(speeds, outputs):.3f}."
    )
