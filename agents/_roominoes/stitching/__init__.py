"""The rooms first: a plan is put together from library rooms, one at a time (section 5 and appendix A)."""
