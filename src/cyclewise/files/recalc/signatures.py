"""What each argument of a function stands for, as a letter.

One value: n a number, k a number but not TRUE or FALSE, d a date, y a year, t text, b TRUE or FALSE,
v anything but an error, e anything. Given an array, Excel applies the function to each of its cells.
Many values: a an array, r an array that is reduced to one figure.
"""

from cyclewise.files.recalc.syntax import Call, Expression, Range

# The letters after a colon repeat.
_FUNCTIONS = {
    ":r": "AND AVERAGE AVERAGEA CORREL COUNT GEOMEAN INTERCEPT MAX MAXA MEDIAN MIN MINA MODE OR PRODUCT RSQ"
    " SLOPE STDEV STDEV.P STDEV.S STDEVP SUM SUMSQ VAR VAR.P VAR.S VARP XOR NPV IRR",
    ":a": (
        "AGGREGATE CHOOSECOLS CHOOSEROWS COLUMNS CONCAT COUNTA COUNTBLANK FILTER HSTACK IF IFERROR IFNA "
        "ROWS SORTBY SUBTOTAL SUMPRODUCT TEXTJOIN TOCOL TOROW TRANSPOSE VSTACK"
    ),
    ":n": "ABS CEILING CEILING.MATH DAY EXP FLOOR FLOOR.MATH INT LN LOG LOG10 MOD MONTH NORM.S.INV NORMSINV"
    " POWER ROUND ROUNDDOWN ROUNDUP SEQUENCE SIGN SQRT TRUNC WEEKDAY WEEKNUM YEAR",
    ":t": "CONCATENATE EXACT LEN LOWER PROPER TRIM UPPER",
    ":e": "DAYS IFS ISBLANK ISERR ISERROR ISLOGICAL ISNA ISNUMBER ISTEXT NOT SWITCH TEXT",
    ":k": "MROUND VALUE",
    "t:n": "LEFT MID RIGHT",
    "tt:n": "FIND SEARCH",
    "ttt:n": "SUBSTITUTE",
    "y:n": "DATE",
    "d:k": "EDATE EOMONTH",
    "ee:a": "NETWORKDAYS WORKDAY",
    "n:a": "CHOOSE FORECAST FORECAST.LINEAR",
    "na:n": "RANK RANK.AVG RANK.EQ",
    "a:n": "LARGE PERCENTILE PERCENTILE.INC QUARTILE QUARTILE.INC SMALL",
    "an:n": "DROP INDEX TAKE",
    "a:b": "UNIQUE",
    "aaa:b": "SORT",
    "v:a": "LOOKUP",
    "va:n": "MATCH XMATCH",
    "van:b": "HLOOKUP VLOOKUP",
    "vaaa:n": "XLOOKUP",
    ":ae": "AVERAGEIF COUNTIF COUNTIFS SUMIF",
    "a:ae": "AVERAGEIFS MAXIFS MINIFS SUMIFS",
}
SIGNATURES = {name: kinds.split(":") for kinds, names in _FUNCTIONS.items() for name in names.split()}
SIGNATURES[""] = ["", "a"]
# These give one value, whatever is in the arguments that take arrays.
_ONE_RESULT = frozenset(
    f"{_FUNCTIONS[':r']} {_FUNCTIONS[':ae']} {_FUNCTIONS['a:ae']} {_FUNCTIONS['a:n']} AGGREGATE COLUMNS "
    "CONCAT COUNTA COUNTBLANK HLOOKUP LOOKUP MATCH ROWS SUBTOTAL SUMPRODUCT TEXTJOIN VLOOKUP XMATCH".split()
)


def kind_of(function: str, position: int) -> str:
    first, rest = SIGNATURES.get(function, ("", "e"))
    return first[position] if position < len(first) else rest[(position - len(first)) % len(rest)]


def takes_array(function: str, position: int) -> bool:
    return kind_of(function, position) in "ar"


def may_be_array(expression: Expression) -> bool:
    """Tell whether an expression could give an array. If in doubt say yes: the caller checks the value."""
    for part in expression:
        if isinstance(part, Range) and not part.is_cell:
            return True
        if isinstance(part, str) and part.startswith(("{", ":")):
            return True
        if isinstance(part, Call):
            name = part.function
            reduces = part.function in _ONE_RESULT
            passed = (
                given for at, given in enumerate(part.arguments) if not (reduces and takes_array(name, at))
            )
            if (
                name.startswith("CYCLE_")
                or name in ("SEQUENCE", "TEXTSPLIT")
                or any(map(may_be_array, passed))
            ):
                return True
    return False
