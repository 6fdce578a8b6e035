"""Whether a state is liquid and in range, the words for one that is not, and targets that can be met."""
