"""The order in which threads that have parted take their turns, so that they meet again early."""

import sys


def falls_through(op):
    return op.guard >= 0 or op.opcode.partition(".")[0] not in ("bra", "ret", "exit")


def ordered(blocks, head, successors):
    """Tarjan's strongly connected components in topological order, each ordered within itself."""
    number, low, stack, done, result = {}, {}, [], set(), []

    def visit(block):
        number[block] = low[block] = len(number)
        stack.append(block)
        for following in successors[block]:
            if following in blocks and following != head and following not in done:
                if following not in number:
                    visit(following)
                if following not in done:
                    low[block] = min(low[block], low[following])
        if low[block] == number[block]:
            loop = stack[stack.index(block) :]
            del stack[-len(loop) :]
            done.update(loop)
            result[:0] = ordered(set(loop), block, successors) if len(loop) > 1 else loop

    visit(head)
    return result


def ranks(code, targets):
    """Numbers the instructions so that a loop precedes its exits, and branches their join."""
    starts = sorted({0, *targets.values(), *(i + 1 for i in targets)})
    ends = dict(zip(starts, [*starts[1:], len(code)], strict=True))
    successors = {
        start: [targets.get(end - 1), end if falls_through(code[end - 1]) else None]
        for start, end in ends.items()
    }
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 3 * len(starts) + 1000))
    blocks = ordered(set(starts), 0, successors)
    return {i: rank for rank, i in enumerate(i for b in blocks for i in range(b, ends[b]))}
