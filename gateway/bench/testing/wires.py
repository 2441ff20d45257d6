"""Says what is wrong with wires, from what was put on each and what came out of it."""

from collections.abc import Callable, Mapping, Sequence

from specs.site.channels import Channel

Sample = Mapping[Channel, bool | None]


def wire_faults(
    sent: Sequence[Sample], seen: Sequence[Sample], name: Callable[[Channel], str]
) -> dict[Channel, str]:
    """Both are by the gateway's channel. A wire that is right is left out."""
    channels = list(sent[0]) if sent else []
    put = {channel: [sample[channel] for sample in sent] for channel in channels}
    got = {channel: [sample[channel] for sample in seen] for channel in channels}

    def fault(channel: Channel) -> str:
        out = got[channel]
        if None in out:
            return "cannot be read"
        if len(set(out)) == 1 and len(set(put[channel])) > 1:
            return f"is stuck at {out[0]:d}"
        for other in channels:
            if out == put[other]:
                both_ways = got[other] == put[channel]
                return f"{'is swapped with' if both_ways else 'is wired to'} {name(other)}"
        for other in (channel, *channels):
            if out == [not value for value in put[other]]:
                return "is inverted" if other == channel else f"is the inverse of {name(other)}"
        return "follows no one wire; look for a short or a loose contact, or lengthen `settle`"

    return {c: f"{name(c)} {fault(c)}" for c in channels if got[c] != put[c]}


def distinctions(sample: Mapping[Channel, bool]) -> set[object]:
    """What a sample helps to show. With all of them seen, no two wires can be mistaken."""
    alone = set(sample.items())
    return {*alone, *((a, b, x == y) for a, x in alone for b, y in alone if a < b)}
