"""The paper's tables beside the computed ones."""
