"""Results as files, as a page for a client, and as a few lines for the terminal."""

from enertypes.report.folder import check_writable
from enertypes.report.saving import headline, save

__all__ = ["check_writable", "headline", "save"]
