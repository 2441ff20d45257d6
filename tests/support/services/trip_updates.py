"""GTFS-Realtime messages, written as the reference spells them."""

from google.protobuf.json_format import ParseDict
from google.transit import gtfs_realtime_pb2 as rt


def trip(trip_id, stops=(), kind="SCHEDULED", **more):
    starts = {key: more.pop(key) for key in ("start_time", "start_date") if key in more}
    named = {"trip_id": trip_id, "schedule_relationship": kind, **starts}
    return {"trip": named, "stop_time_update": list(stops), **more}


def message(now_utc_s, *updates):
    header = {"gtfs_realtime_version": "2.0", "timestamp": int(now_utc_s)}
    entities = [{"id": str(n), "trip_update": update} for n, update in enumerate(updates)]
    return ParseDict({"header": header, "entity": entities}, rt.FeedMessage()).SerializeToString()
