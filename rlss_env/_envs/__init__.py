"""The MDP over a batch of rooms, and its Gymnasium forms."""
