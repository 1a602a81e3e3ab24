"""The stages of a whole house, after appendix B of the ProcTHOR paper."""
