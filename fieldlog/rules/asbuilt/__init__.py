"""Scantlings and workmanship as built: the FRP rules' chapters 6 to 17, and items of CSR-B and Part C."""
