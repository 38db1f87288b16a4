"""The meaning of floating-point instructions, comparisons and conversions."""

from .source import width_of

# Over the sources a, b and c. F is the suffix of C's functions for the type.
OPERATIONS = {
    "add": "a + b",
    "sub": "a - b",
    "mul": "a * b",
    "div": "a / b",
    "rcp": "1 / a",
    "neg": "-a",
    "fma": "fmaF(a, b, c)",
    "mad": "fmaF(a, b, c)",
    "sqrt": "sqrtF(a)",
    "abs": "fabsF(a)",
    "min": "least(a, b)",
    "max": "most(a, b)",
    "copysign": "copysignF(b, a)",
}
# The worst cases of the PTX manual, or of the CUDA guide where that allows more.
APPROXIMATIONS = {
    "rcp.approx.f32": "off_by_ulps(1 / a, a, 1, 23)",
    "sqrt.approx.f32": "off_by(sqrt(a), a, 0x1p-23 * sqrt(a))",
    "rsqrt.approx.f32": "off_by_ulps((float)(1 / sqrt(a)), a, 2, 23)",
    "rsqrt.approx.f64": "off_by_ulps(1 / sqrtl(a), a, 1, 52)",
    "rcp.approx.ftz.f64": "upper_word(off_by_ulps(1 / upper_word(a), a, 1, 20))",
    "rsqrt.approx.ftz.f64": "upper_word(off_by_ulps(1 / sqrt(upper_word(a)), a, 1, 20))",
    "div.approx.f32": "fabsf(b) > 0x1p126 ? a * (0 / b) : off_by_ulps(a / b, a * 3. + b, 2, 23)",
    "div.full.f32": "off_by_ulps(a / b, a * 3. + b, 2, 23)",
    "ex2.approx.f32": "off_by_ulps((float)exp2(a), a, 2, 23)",
    "lg2.approx.f32": "off_by(log2(a), a, 0x1p-22 * fmax(1, fabs(log2(a))))",
    "sin.approx.f32": "off_by(sin(a), a, exp2(fabs(a) <= 2 * M_PI ? -20.5 : -14.7))",
    "cos.approx.f32": "off_by(cos(a), a, exp2(fabs(a) <= 2 * M_PI ? -20.5 : -14.7))",
}
COMPARISONS = {
    "eq": "a == b",
    "ne": "a < b || a > b",
    "lt": "a < b",
    "le": "a <= b",
    "gt": "a > b",
    "ge": "a >= b",
    "lo": "a < b",
    "ls": "a <= b",
    "hi": "a > b",
    "hs": "a >= b",
    "equ": "!(a < b || a > b)",
    "neu": "a != b",
    "ltu": "!(a >= b)",
    "leu": "!(a > b)",
    "gtu": "!(a <= b)",
    "geu": "!(a < b)",
    "num": "a == a && b == b",
    "nan": "a != a || b != b",
}
JOINS = {"and": "& c", "or": "| c", "xor": "^ c"}
TESTS = {"finite": "isfinite(a)", "infinite": "isinf(a)", "number": "a == a"}
ROUNDINGS = {"rz": "FE_TOWARDZERO", "rm": "FE_DOWNWARD", "rp": "FE_UPWARD"}
TO_INTEGER = {"rni": "nearbyint", "rzi": "trunc", "rmi": "floor", "rpi": "ceil"}


def take_rounding(form):
    if mode := ROUNDINGS.get(form.take("rn", *ROUNDINGS)):
        form.before, form.after = f"fesetround({mode});", "fesetround(FE_TONEAREST);"


def saturated(form, value):
    return f"least(most({value}, 0), 1)" if form.take("sat") else value


def comparison(form):
    if form.name == "testp" and (test := form.take(*TESTS)):
        return form.sources(form.type) + f"R(0) = !!({TESTS[test]});"
    if form.name not in ("setp", "set") or not (relation := form.take(*COMPARISONS)):
        return None
    join = JOINS.get(form.take(*JOINS), "")
    text = form.sources(form.type, form.type, "pred") + f"int yes = {COMPARISONS[relation]}; "
    if form.name == "set":
        true = "0x3f800000" if form.types[0] == "f32" else "0xffffffff"
        return text + f"R(0) = (yes {join}) ? {true} : 0;"
    return text + f"R(0) = yes {join};" + f" R(1) = (!yes) {join};" * (form.first_source == 2)


def conversion(form):
    if form.name != "cvt" or len(form.types) != 2:
        return None
    target, whole = form.types[0], form.take(*TO_INTEGER)
    take_rounding(form)
    value = f"{TO_INTEGER[whole]}(a)" if whole else "a"
    if target[0] == "f":
        value = saturated(form, value)
    elif form.take("sat") or form.is_real:
        bits, is_signed = width_of(target), target[0] == "s"
        top = f"((s128)1 << {bits - is_signed})"
        bottom = f"-{top}" if is_signed else "0"
        of_nan = f"(s128)1 << {bits - 1}" if form.type == "f64" or bits == 64 else "0"
        within = f"{value} >= {top} ? {top} - 1 : {value} < {bottom} ? {bottom} : (s128){value}"
        value = f"a != a ? {of_nan} : {within}"
    return form.sources(form.type) + form.put(target, value)


def arithmetic(form):
    if not form.is_real or (form.name in ("min", "max") and len(form.shape) != 3):
        return None
    take_rounding(form)
    names = (form.opcode, form.opcode.replace(".ftz", ""))
    if value := next((APPROXIMATIONS[name] for name in names if name in APPROXIMATIONS), None):
        form.take("approx", "full")
    elif value := OPERATIONS.get(form.name):
        value = saturated(form, value.replace("F(", "f(" if form.type == "f32" else "("))
    return value and form.sources(*[form.type] * 3) + form.put(form.type, value)


MEANINGS = (comparison, conversion, arithmetic)
