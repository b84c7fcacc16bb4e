"""The sizes past which input is refused. docs/campaign-file.md lists them for users."""

MAX_PLIES = 1000
MAX_ANGLES = 91  # magnitudes from 0 to 90, so 1° steps fit
MAX_LOAD_CASES = 200
MAX_ASPECT_RATIO = 1000.0  # longer side over shorter side
MAX_RITZ_ASPECT_RATIO = 40.0  # the same, with shear or with edges other than SSSS
MIN_TOLERANCE = 1e-9
MAX_EFFORT = 10**13
