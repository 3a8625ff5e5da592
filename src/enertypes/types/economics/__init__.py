"""Life-cycle cost and emissions."""

__all__: list[str] = []
