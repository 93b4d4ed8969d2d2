"""A checked instance as a `Network`: every default applied, every time in whole seconds."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from cbtso.core.clock import HOUR
from cbtso.core.network import (
    BACK,
    OUT,
    Agency,
    Line,
    Network,
    Pin,
    Provenance,
    Robustness,
    Section,
    Service,
    ServiceBand,
    Station,
    Transfer,
)
from cbtso.instance import schema
from cbtso.instance.disturbances import with_disturbances
from cbtso.instance.itineraries import ItineraryBuilder
from cbtso.instance.network_checks import instance_warnings
from cbtso.instance.physical import alignment_of, check_physical, vehicle_of
from cbtso.instance.separations import Headways, buffered
from cbtso.instance.settings import Setting, derives, own, path_of, setting, traced
from cbtso.instance.stability import delay_model
from cbtso.instance.values import following, in_order, in_service

_EMPTY = {"out": OUT, "back": BACK, None: None}


def resolve(instance: schema.InstanceKeys, provenance: Provenance) -> Network:
    check_physical(instance, provenance)
    defaults = instance.defaults
    sections = [_section(section, defaults) for section in instance.sections]
    track = {move: s for s in sections for move in (s.ends, (s.ends[1], s.ends[0]))}.__getitem__
    itineraries = ItineraryBuilder(instance, track)
    origins = {line.route[0] for line in instance.lines}
    lines = {line.id: _line(line, itineraries) for line in instance.lines}
    headways = Headways(lines.values(), track)
    network = Network(
        name=instance.name,
        timezone=instance.timezone,
        agency=Agency(**dict(instance.agency or {})),
        stations={s.id: _station(s, defaults, s.id in origins) for s in instance.stations},
        sections=tuple(headways.section(section, defaults) for section in instance.sections),
        lines=lines,
        transfers=tuple(
            _transfer(transfer, lines, f"transfers[{position}]")
            for position, transfer in enumerate(instance.transfers)
        ),
        junctions=tuple(
            headways.junction(junction, f"junctions[{position}]")
            for position, junction in enumerate(instance.junctions)
        ),
        objective=tuple(instance.objective),
        robustness=Robustness(**dict(instance.robustness)) if instance.robustness else None,
        delay_model=delay_model(instance.stability),
        provenance=provenance,
    )
    network = buffered(network, instance)
    network = with_disturbances(network, instance)
    return replace(network, warnings=instance_warnings(network))


def _station(station: schema.StationKeys, defaults: schema.Defaults, is_origin: bool) -> Station:
    keys = ("reoccupation", "reception", "expedition")
    buffers = {key: setting(key, station, defaults) for key in keys}
    return Station(
        id=station.id,
        name=station.name or station.id,
        depot=is_origin if station.depot is None else station.depot,
        lat=_float(station.lat),
        lon=_float(station.lon),
        **traced(tracks=own("tracks", station), **buffers),
    )


def _section(section: schema.SectionKeys, defaults: schema.Defaults) -> Section:
    rules = {key: setting(key, section, defaults) for key in ("headway", "block", "clearance")}
    signalling = setting("signalling", section, defaults)
    if signalling.value and derives("block", "signalling", section, defaults):
        rules["block"] = Setting(signalling.value == "one_train", f"{path_of(section)}.block")
    return Section(
        ends=(section.from_, section.to),
        length=_float(section.length),
        alignment=alignment_of(section, defaults),
        signalling=signalling.value,
        operating_margin=setting("operating_margin", section, defaults).value,
        **traced(tracks=own("tracks", section), **rules),
    )


def _line(line: schema.LineKeys, itineraries: ItineraryBuilder) -> Line:
    least, bands = itineraries.of(line, tuple(_bands(line)))
    depot_end, far_end = (
        setting("turnaround", itineraries.stations[id], line, itineraries.defaults)
        for id in (line.route[0], line.route[-1])
    )
    first = in_service(line.first, (bands[0].start, bands[-1].end)) if line.first else None
    resolved = Line(
        id=line.id,
        name=line.name or line.id,
        itineraries=least,
        vehicle=vehicle_of(line, itineraries.instance),
        bands=bands,
        mode=line.mode,
        pool=line.pool,
        weight=line.weight,
        **traced(
            min_turn=Setting(far_end.value[0], far_end.path),
            max_turn=Setting(far_end.value[1], far_end.path),
            depot_turn=Setting(depot_end.value[0], depot_end.path),
            tolerance=setting("tolerance", line, itineraries.defaults),
            leeway=setting("leeway", line, itineraries.defaults),
            first=Setting({OUT: first} if first else {}, f"{path_of(line)}.first"),
            fleet=own("fleet", line),
        ),
    )
    pins = (_pin(pin, resolved, f"{path_of(line)}.pins[{n}]") for n, pin in enumerate(line.pins))
    return replace(resolved, pins=tuple(pins))


def _pin(pin: schema.PinKeys, line: Line, path: str) -> Pin:
    direction = line.direction(pin.direction) if pin.direction else OUT
    position = line.itineraries[direction].stations.index(pin.at) if pin.at else 0
    service = (line.bands[0].start, line.bands[-1].end + line.min_round_trip + line.max_turn)
    if pin.departs is not None:
        times: Sequence[int] = in_service((pin.departs, pin.departs), service)[:1]
    else:
        start = service[0] if pin.start is None else in_service((pin.start,) * 2, service)[0]
        end = service[1] if pin.end is None else following(pin.end, start)
        times = range(start + ((pin.past_hour or 0) - start) % HOUR, end, HOUR)
    hourly = pin.departs is None
    return Pin(direction=direction, position=position, times=tuple(times), hourly=hourly, path=path)


def _bands(line: schema.LineKeys) -> Iterator[ServiceBand]:
    spans = in_order((band.start, band.end) for band in line.service)
    for position, (band, (start, end)) in enumerate(zip(line.service, spans, strict=True)):
        yield ServiceBand(
            start=start,
            end=end,
            interval=HOUR / band.per_hour if band.per_hour else Fraction(band.every or 0),
            empty=_EMPTY[band.empty],
            demand=band.demand,
            path=f"{path_of(line)}.service[{position}]",
        )


def _transfer(transfer: schema.TransferKeys, lines: Mapping[str, Line], path: str) -> Transfer:
    feeder, onward = lines[transfer.from_[0]], lines[transfer.to[0]]
    service = (
        min(line.bands[0].start for line in (feeder, onward)),
        max(line.bands[-1].end + line.min_round_trip for line in (feeder, onward)),
    )
    start, end = (
        None if time is None else in_service((time, time), service)[0]
        for time in (transfer.start, transfer.end)
    )
    return Transfer(
        at=transfer.at,
        onward_at=transfer.at,
        feeder=Service(feeder.id, feeder.direction(transfer.from_[1])),
        onward=Service(onward.id, onward.direction(transfer.to[1])),
        min_wait=transfer.wait[0],
        max_wait=transfer.wait[1],
        serve=transfer.serve,
        required=transfer.required,
        weight=transfer.weight,
        start=start,
        end=None if end is None else following(end, start or 0),
        path=path,
    )


def _float(number: Fraction | None) -> float | None:
    return None if number is None else float(number)
