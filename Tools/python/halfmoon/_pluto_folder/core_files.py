"""The files that take the place of a part of PLUTO's solver, and what serves their purpose here."""

import re
from pathlib import Path

from .c_text import value_of, words

_CORE_SOURCES = words(
    """adv_flux advection_solver array_reconstruct arrays ausm ausm_up bckgrnd_field bin_io boundary
    char_tracing check_states cmd_line_opt colortable ct_emf ct_emf_average ct_field_average
    ct_fill_mag_field ct_flux ct_update ctu_step debug_tools eddtensor eigenv emf_boundary
    entropy_switch failsafe fargo fargo_io fargo_source fargo_velocity flag_shock flat_states
    flatten fluid_interface_boundary fluxes get_current get_nghost gforce glm hancock hdf5_io hll
    hll_speed hllc hlld hllem initialize input_data int_bound_reset jet_domain limo3_states main
    mappers mappers3D math_interp math_lu_decomp math_misc math_ode math_qr_decomp math_quadrature
    math_random math_root_finders math_table2D output_log parabolic_update
    parse_file plm_coeffs plm_states ppm_coeffs ppm_states prim_eqn rad_errors rad_flux rad_hll
    rad_hllc rad_rhs rad_rk_step rad_set_solver rad_sourcef rad_speed rad_step rad_substepping
    rad_tools rad_tvdlf rad_update_stage rbox reconstruct restart rhs rhs_source ring_average
    rk_step rk_step_failsafe roe rotate runtime_setup set_geometry set_grid set_image set_indexes
    set_output set_solver show_config source startup tools tvdlf two_shock
    update_stage var_names vec_pot_diff vec_pot_update viscous_flux viscous_rhs weno3_states
    write_data write_img write_tab write_vtk write_vtk_proc"""
)
_CORE_HEADERS = words("pluto globals macros mod_defs plm_coeffs radiation structs")
# These are a part of the solver only with their key.
_OF_MODULES = {
    "RESISTIVITY": words("res_flux res_rhs res_functions ct_resistive_emf"),
    "THERMAL_CONDUCTION": words("tc_flux tc_rhs tc_functions"),
    "COOLING": words("cooling_ode_solver"),
    "(?:VISCOSITY|RESISTIVITY|THERMAL_CONDUCTION)": words(
        "sts rkl rkc parabolic_flux parabolic_rhs"
    ),
}
_REMEDIES = {
    r"\.h$": "declare your own globals and macros in a header of another name",
    r"^(rhs|source|adv_flux|fluxes)": (
        "give forces in BodyForceVector(), and other sources in SplitSource(), in split_source.c"
    ),
    r"^(viscous|res_|tc_|parabolic|sts|rk[lc]|get_current|ct_res)": (
        "give the coefficients in Visc_nu(), Resistive_eta(), Ambipolar_eta() or TC_kappa(), and "
        "further terms in SplitSource()"
    ),
    r"^cooling": "give the rate in Radiat(), or the whole step in CoolingSource()",
    r"^set_(grid|geometry)": "list the edges in a file, and name it as in 'X1-grid file NAME'",
    r"^(write_|set_output|set_image|bin_io|hdf5_io|output_log|var_names)": (
        "add variables in ComputeUserVar(), and write files of your own in Analysis()"
    ),
    r"^(mappers|check_states|flag_shock|entropy_switch|failsafe)": (
        "set density_floor and pressure_floor in pluto.ini, or mend cells in UserDefBoundary() for "
        "side 0"
    ),
    r"^(boundary|int_bound|fluid_interface)": "fill the ghosts in UserDefBoundary()",
    r"^(startup|initialize|input_data|restart|runtime_setup|cmd_line_opt|parse_file)": (
        "set up in InitDomain(), where InputDataOpen() and ParamFileGet() read files"
    ),
    r"^(main|rk_step|ctu_step|update_stage)": (
        "do the work of each step in SplitSource() or Analysis(), and that of each stage in "
        "UserDefBoundary() for side 0"
    ),
    r"^(math_|tools|arrays|rbox|debug_tools)": "keep your own functions in a file of another name",
    r"": "choose the nearest method in definitions.h and pluto.ini",
}


def is_core_source(stem: str, definitions: str) -> bool:
    in_module = (stem in stems and value_of(key, definitions) for key, stems in _OF_MODULES.items())
    return stem in _CORE_SOURCES or any(in_module)


def refusal(folder: Path, present: list[Path], definitions: str) -> str:
    """Empty if the folder replaces none of them."""
    by_remedy: dict[str, list[str]] = {}
    for path in present:
        is_source = path.suffix == ".c" and is_core_source(path.stem, definitions)
        if is_source or (path.suffix == ".h" and path.stem in _CORE_HEADERS):
            remedy = next(text for names, text in _REMEDIES.items() if re.search(names, path.name))
            by_remedy.setdefault(remedy, []).append(path.name)
    if not by_remedy:
        return ""
    replaced = ", ".join(sorted(name for names in by_remedy.values() for name in names))
    return (
        f"{folder} has its own {replaced}. A file of that name replaces a core source file of "
        "PLUTO's solver, which Halfmoon's solver cannot honour. Move it out of the folder, and if "
        "you had changed it:"
        + "".join(f"\n  {', '.join(names)}: {remedy}" for remedy, names in by_remedy.items())
    )
