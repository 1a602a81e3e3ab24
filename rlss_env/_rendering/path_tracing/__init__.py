"""Photographs by Mitsuba, denoised by Open Image Denoise."""
