"""The meaning of branches, barriers and what a warp does together. `m` holds the active threads."""

from .form import BLOCK_BARRIER, BRANCH, EXIT, WARP_BARRIER, WARP_EXCHANGE

SHUFFLES = {
    "up": "j = l - b, ok = j >= top",
    "down": "j = l + b, ok = j <= top",
    "bfly": "j = l ^ b, ok = j <= top",
    "idx": "j = (l & segment) | (b & ~segment), ok = j <= top",
}
VOTES = {"ballot": "yes", "any": "yes != 0", "all": "yes == m"}


def flow(form):
    if form.name in ("bra", "ret", "exit"):
        form.take("uni")
        form.kind = BRANCH if form.name == "bra" else EXIT
        return ""
    if form.name in ("bar", "barrier") and form.take("sync") and len(form.shape) == 1:
        form.take("cta")
        form.take("aligned")
        form.kind = WARP_BARRIER if form.take("warp") else BLOCK_BARRIER
        return ""
    simple = {"nop": "", "trap": 'ptx_fault(w, l, "a trap");', "activemask": "R(0) = m;"}
    return simple.get(form.name)


def shuffle(form):
    if form.name != "shfl" or not form.take("sync") or not (mode := form.take(*SHUFFLES)):
        return None
    form.kind = WARP_EXCHANGE
    form.before = f"u32 offered[32]; EACH(m) offered[l] = R({form.first_source});"
    return (
        f"{form.sources('u32', 's32', 's32')}int segment = c >> 8 & 31, j, ok; b &= 31; "
        f"int top = (l & segment) | (c & 31 & ~segment); {SHUFFLES[mode]}; "
        "R(0) = !ok ? a : m >> j & 1 ? offered[j] : (u32)ptx_garbage();"
    ) + " R(1) = ok;" * (form.first_source == 2)


def vote(form):
    if form.name != "vote" or not form.take("sync") or not (mode := form.take(*VOTES)):
        return None
    form.kind = WARP_EXCHANGE
    form.before = f"u32 yes = 0; EACH(m) yes |= (u32){form.get(1, 'pred')} << l;"
    return f"R(0) = {VOTES[mode]};"


MEANINGS = (flow, shuffle, vote)
