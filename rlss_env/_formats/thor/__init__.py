"""ProcTHOR house JSON, and all that AI2-THOR needs beyond a neutral `House`."""
