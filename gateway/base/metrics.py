"""Counts for Prometheus. They are public, so they name no person and place no train."""

from collections import Counter
from collections.abc import Callable, Iterator

from prometheus_client import CollectorRegistry, ProcessCollector
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector

from gateway.base.control_link import ControlLink
from gateway.base.status.health import health_of


def registry_for(link: ControlLink, terminals_heard: Callable[[], int]) -> CollectorRegistry:
    registry = CollectorRegistry()
    registry.register(_Box(link, terminals_heard))
    ProcessCollector(namespace="fumikiri_services", registry=registry)
    return registry


class _Box(Collector):
    def __init__(self, link: ControlLink, terminals_heard: Callable[[], int]) -> None:
        self._link, self._terminals_heard = link, terminals_heard

    def collect(self) -> Iterator[Metric]:
        status = self._link.status
        running = health_of(status).status == "ok"
        yield GaugeMetricFamily("fumikiri_control_up", "1 while the control cycle runs.", running)
        heard = self._terminals_heard()
        yield GaugeMetricFamily("fumikiri_terminals_in_contact", "Terminals now reporting.", heard)
        if status is None:
            return
        yield CounterMetricFamily("fumikiri_steps", "Completed control steps.", status.steps)
        alarms = GaugeMetricFamily("fumikiri_alarms", "Standing alarms.", labels=["acknowledged"])
        counts = Counter(alarm.acknowledged_by is not None for alarm in status.alarms)
        for acknowledged in (False, True):
            alarms.add_metric([str(acknowledged).lower()], counts[acknowledged])
        panel = ["panel"]
        up = GaugeMetricFamily("fumikiri_link_up", "1 while the panel answers.", labels=panel)
        polls = CounterMetricFamily("fumikiri_link_polls", "Polls.", labels=panel)
        failures = CounterMetricFamily("fumikiri_link_failures", "Failed polls.", labels=panel)
        trip = GaugeMetricFamily("fumikiri_link_round_trip_seconds", "Of one poll.", labels=panel)
        for name, link in status.links.items():
            up.add_metric([name], link.fault is None)
            polls.add_metric([name], link.polls)
            failures.add_metric([name], link.failures)
            if link.round_trip_s is not None:
                trip.add_metric([name], link.round_trip_s)
        yield from (alarms, up, polls, failures, trip)
