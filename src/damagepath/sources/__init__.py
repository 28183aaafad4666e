"""Sample sheets, ENA and verified downloads."""
