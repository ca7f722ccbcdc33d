"""The gas law, and what a flame ionisation detector makes of a compound."""

from typing import NamedTuple

GAS_CONSTANT = 8.314462618
"""In l·kPa/(mol·K)."""
ATMOSPHERE_KPA = 101.325
ZERO_C_IN_K = 273.15
AIR_OXYGEN_PCT = 21.0


class Compound(NamedTuple):
    g_per_mol: float
    carbons: float
    """The carbon atoms that the flame sees: chlorine hides some."""


COMPOUNDS = {
    "carbon_monoxide": Compound(28.010, 1),
    "methane": Compound(16.043, 1),
    "ethane": Compound(30.070, 2),
    "hexane": Compound(86.178, 6),
    "heptane": Compound(100.205, 7),
    "octane": Compound(114.232, 8),
    "nonane": Compound(128.259, 9),
    "decane": Compound(142.286, 10),
    "undecane": Compound(156.313, 11),
    "tridecane": Compound(184.367, 13),
    "benzene": Compound(78.114, 6),
    "toluene": Compound(92.141, 7),
    "ethylbenzene": Compound(106.168, 8),
    "m_p_xylene": Compound(106.168, 8),
    "o_xylene": Compound(106.168, 8),
    "styrene": Compound(104.152, 7.9),
    "cumene": Compound(120.195, 9),
    "mesitylene": Compound(120.195, 9),
    "naphthalene": Compound(128.174, 10),
    "chloroform": Compound(119.38, 0.7),
    "carbon_tetrachloride": Compound(153.82, 0.5),
    "dichloroethane_1_2": Compound(98.96, 1.9),
    "trichloroethylene": Compound(131.39, 1.9),
    "tetrachloroethylene": Compound(165.83, 2),
    "tetrachloroethane_1_1_2_2": Compound(167.85, 1.7),
    "chlorobenzene": Compound(112.56, 5.9),
    "dichlorobenzene_1_2": Compound(147.00, 5.8),
}


def moles_of_gas(volume_l: float, temperature_c: float, pressure_kpa: float = ATMOSPHERE_KPA) -> float:
    return pressure_kpa * volume_l / (GAS_CONSTANT * (ZERO_C_IN_K + temperature_c))


def mg_m3(compound: str, ppm: float, temperature_c: float = 0.0) -> float:
    """The mass in a cubic metre at one atmosphere."""
    return ppm * COMPOUNDS[compound].g_per_mol * moles_of_gas(1.0, temperature_c)


def trapped_mg(normal_mg_m3: float, volume_l: float, temperature_c: float, pressure_kpa: float) -> float:
    """What a sorbent keeps of a gas whose concentration is stated at 0 °C and one atmosphere."""
    return normal_mg_m3 * moles_of_gas(volume_l, temperature_c, pressure_kpa) / moles_of_gas(1000.0, 0.0)


def carbon_in_mass(compound: str, mass: float) -> float:
    """Moles of burning carbon, with the prefix of the mass: ng gives nmol."""
    return mass / COMPOUNDS[compound].g_per_mol * COMPOUNDS[compound].carbons


def carbon_in_loop(compound: str, ppm: float, pressure_kpa: float = ATMOSPHERE_KPA) -> float:
    """Nanomoles of burning carbon in a heated 1 ml loop that is vented to the room."""
    return ppm * COMPOUNDS[compound].carbons * moles_of_gas(1.0, 60.0, pressure_kpa)
