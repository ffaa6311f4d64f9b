"""Reading a server's metrics."""

from prometheus_client.parser import text_string_to_metric_families


def metrics(client):
    """By a tuple of the name without its prefix, and the labels' values in the order of their names."""
    families = text_string_to_metric_families(client.get("/metrics").raise_for_status().text)
    return {
        (
            sample.name.removeprefix("cavitymap_"),
            *(value for _, value in sorted(sample.labels.items())),
        ): sample.value
        for family in families
        for sample in family.samples
    }
