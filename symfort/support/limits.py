"""Every limit in one place. They count work, never seconds, so results are the same everywhere."""

FILE_BYTES = 10_000_000
TEXT_BYTES = 3_000_000  # of a document with its inputs, or of the text cells of a notebook
MACROS = 4_000
INPUT_DEPTH = 20
INPUT_FILES = 1_000
NESTING = 40
FORMULA_TOKENS = 20_000
MACRO_EXPANSIONS = 2_000
NUMBER_DIGITS = 200
EXPONENT = 1_000
SHOWN_EXPONENT = 300  # a value is shown through a float
COEFFICIENT_BITS = 20_000
INVERSE_BITS = 80_000  # of a divisor, times the degree of its field
ROOT_OF_UNITY_ORDER = 720
POLYNOMIAL_TERMS = 50_000
POLYNOMIAL_DEGREE = 2_000
PRODUCT_WORK = 4_000_000
VARIABLES = 1_024
MATRIX_ORDER = 12
DETERMINANT_ORDER = 6
SUM_TERMS = 60
EXPANDED_NODES = 50_000
REPAIR_SITES = 600
STUDY_SYMBOLS = 60
STUDY_TERMS = 1_500
