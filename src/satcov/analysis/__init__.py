"""From a model and a link to the law of a metric."""
