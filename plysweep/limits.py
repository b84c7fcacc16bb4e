"""The sizes past which input is refused. docs/campaign-file.md lists them for users."""

MAX_PLIES = 1000
MAX_ANGLES = 91  # magnitudes from 0 to 90, so 1° steps fit
MAX_LOAD_CASES = 10_000
MAX_ASPECT_RATIO = 1000.0  # longer side over shorter side
MAX_RITZ_ASPECT_RATIO = 40.0  # the same, with shear, edges other than SSSS or the refined theory
MIN_TOLERANCE = 1e-9
MAX_EFFORT = 10**13
MAX_HALF_WAVES = 10_000  # of a `mode` that is asked for
MAX_SCENARIOS = 100_000_000
MAX_SAMPLES = 2**21
MAX_CAMPAIGN_BYTES = 2_000_000
MAX_MATERIALS = 500
MAX_TABLE_BYTES = 50_000_000
MAX_UNPACKED_BYTES = 200_000_000  # of a workbook, which is a zip file
MAX_TABLE_ROWS = 250_000
MAX_TABLE_COLUMNS = 1000
MAX_REPORT_PANELS = 2000
MAX_BLEND_PANELS = 2000
MAX_NESTING = 10  # brackets in layup notation
MAX_LAYUP_CHARACTERS = 50_000
MAX_NAME_CHARACTERS = 100  # campaigns and materials
MAX_LABEL_CHARACTERS = 1000  # labels and load cases
