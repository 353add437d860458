"""Plans the plant for many values of its ranges, doing as little as it can twice."""
