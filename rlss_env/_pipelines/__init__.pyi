from .saving import house_saver as house_saver
