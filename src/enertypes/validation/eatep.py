"""Tables 11 and 14 of the EATEP paper. Rows carry the paper's numbers and symbols."""

from collections.abc import Iterator

import enertypes
from enertypes.validation.checks import Case, Claim, Figure

#: Output, then the values of packages 1 to 7. A dash marks a cell that compares the reference with itself.
_TABLE_11 = {
    "2.1 ECG, kWh": "consumed_energy 1200000 345000 345000 345000 510000 510000 510000",
    "3 CG": "global_cost 128501 100097 97061 95961 85928 89318 88148",
    "3 CG per m2": "global_cost_per_area 490 382 370 366 328 341 336",
    "3.1 ICG": "investment_cost 0 72882 67577 55766 48330 43026 30284",
    "3.1.1 IIC": "initial_investment 0 68550 66750 57900 39050 37250 27300",
    "3.1.2.1 RMCG": "replacement_cost 0 24758 19172 14654 19270 13684 9166",
    "3.1.3 VF": "final_value 0 20426 18345 16788 9990 7908 6182",
    "3.2 CRG": "running_cost 0 7297 6675 3251 7297 6675 3251",
    "3.2.1 CMG": "maintenance_cost 0 7297 6675 3251 7297 6675 3251",
    "3.3 CEG": "energy_cost 128501 19918 22809 36944 30301 39617 54613",
    "3.3.1 VCECG": "variable_energy_cost 128501 19918 22809 36944 30198 39514 54613",
    "3.3.2 FCECG": "fixed_energy_cost 0 0 0 0 103 103 0",
    "3.5 CAA": "average_annual_cost 4283.38 3337 3235 3199 2864 2977 2938",
    "6.1 BECG, kWh": "energy_benefit 0 855000 855000 855000 690000 690000 690000",
    "6.3 BEG": "economic_benefit 0 28405 31440 32540 42573 39184 40353",
    "7.1 CGbyBECG": "cost_per_energy_benefit N/A 0.11707 0.11352 0.11223 0.1245 0.1294 0.1277",
    "7.3 BEGbyCG, %": "benefit_per_cost - 28.38 32.39 33.91 49.54 43.87 45.78",
    "7.4 BEGbyBECG": "benefit_per_energy_benefit N/A 0.03322 0.03677 0.03805 0.0617 0.0567 0.0584",
    "8.1 DPP, years": "payback N/A 23.1 22.5 20.6 12.0 12.7 10.7",
    "8.2 ROI": "roi N/A 0.39 0.47 0.58 0.88 0.91 1.33",
    "9 EEPI": "effect_index - 0.93354 0.95716 0.96572 0.9063 0.8799 0.8890",
}
_UNEXPLAINED = "No input of the paper explains this cost. It is entered as a present value, not computed."

#: Output, then the values of the dwelling, the 999 others and the plant. A dash is not published.
_TABLE_14 = {
    "2.1 GEC, MWh": "consumed_energy 387.393 387006.086 33988.800",
    "2.1 GEC_PE, MWh": "primary_energy 0 0.00 33988.800",
    "2.1 GEC_PE, MWh/m2": "primary_energy_per_area 0 0.00 33.988",
    "2.2 GEP, MWh": "exported_energy 0 0.00 6117.984",
    "2.2 GEP_PE, MWh": "exported_primary_energy 0 0.00 33988.800",
    "2.2 GEP_PE, MWh/m2": "exported_primary_energy_per_area 0 0.00 169.944",
    "2.5 EBG, MWh": "energy_balance 387.393 387006.086 27870.816",
    "2.5 EBG_PE, MWh/m2": "primary_energy_balance_per_area 0 0.00 135.955",
    "3 CG": "global_cost 53056.54 53003483.46 910712.35",
    "3 CG per m2": "global_cost_per_area 530.57 530039.43 4553.56",
    "3.1 GCI": "investment_cost 37972.92 37934947.08 201850.59",
    "3.1.1 IIC": "initial_investment 37850 37812150.00 117600.00",
    "3.1.2.1 CRMG": "replacement_cost 12115.99 12103874.01 84250.59",
    "3.1.3 VF": "final_value 11993.07 11981076.93 27442.16",
    "3.2 GRC": "running_cost 3160.16 3156999.84 708861.76",
    "3.2.1 CMG": "maintenance_cost 3160.16 3156999.84 0.00",
    "3.3 GEC": "energy_cost 11923.46 11911536.54 0.00",
    "3.3.1 VCECG": "variable_energy_cost 8552.62 8544067.38 0.00",
    "3.3.2 FCECG": "fixed_energy_cost 3370.84 3367469.16 0.00",
    "3.5 CAA": "average_annual_cost 1768.55 1766781.45 30357.08",
    "4.1 IEG": "export_revenue 0 0.00 439522.26",
    "4.3 AdI": "added_revenue 0 0.00 1200861.77",
    "4 IG": "revenue 0 0.00 1640384.03",
    "4 IG per m2": "revenue_per_area - - 8201.92",
    "5 ISC": "income - - 729671.68",
    "5 ISC per m2": "income_per_area - - 3648.36",
}
_DISCOUNT_FACTORS = {15: "0.6954", 20: "0.6161", 25: "0.5458", 30: "0.4836"}
_COLUMNS = {"dwelling": "1 dwelling", "others": "999 dwellings", "plant": "PV plant"}

_FINAL_VALUE = "The paper does not subtract the plant's final value, against its own Eq. 6."
_AREA = "The plant's primary energy over its 200 m2 is 169.944, both consumed and exported."
_MISPRINTS = {
    ("others", "global_cost_per_area"): (
        "530034.83",
        "A misprint of the global cost over one dwelling's 100 m2.",
    ),
    ("plant", "primary_energy_per_area"): ("169.944", _AREA),
    ("plant", "primary_energy_balance_per_area"): ("0.000", _AREA),
    ("plant", "global_cost"): ("883270.19", _FINAL_VALUE),
    ("plant", "global_cost_per_area"): ("4416.35", _FINAL_VALUE),
    ("plant", "investment_cost"): ("174408.43", _FINAL_VALUE),
    ("plant", "average_annual_cost"): ("29442.34", _FINAL_VALUE),
    ("plant", "income"): ("757113.84", _FINAL_VALUE),
    ("plant", "income_per_area"): ("3785.57", _FINAL_VALUE),
}


def _in_unit_of(label: str, value: float | None) -> float | None:
    if value is None:
        return None
    return value / 1000 if "MWh" in label else value * 100 if "%" in label else value


def _check_vp1(engine: str) -> Iterator[Figure | Claim]:
    summary = enertypes.run("example:oslo_renovation", engine=engine).summary
    packages = [
        summary["packages"][name]["house"] | summary["comparison"][name]["house"]
        for name in summary["packages"]
    ]
    for label, row in _TABLE_11.items():
        output, *cells = row.split()
        for number, (published, package) in enumerate(zip(cells, packages, strict=True), 1):
            if published != "-":
                note = _UNEXPLAINED if (output, published) == ("fixed_energy_cost", "103") else ""
                yield Figure(
                    f"{label}, package {number}", published, _in_unit_of(label, package[output]), note=note
                )
    best = [number for number, package in enumerate(packages, 1) if package["optimal"]]
    yield Claim("Package 5 is the optimum", best == [5], f"optimal: {', '.join(map(str, best))}")


def _check_vp2(engine: str) -> Iterator[Figure]:
    # The paper divides the cost of 999 dwellings by the area of one.
    result = enertypes.run("example:dwellings_and_pv", set={"models.others.area": 100}, engine=engine)
    for year, published in _DISCOUNT_FACTORS.items():
        for model, column in _COLUMNS.items():
            factor = result.tables["base"][model]["balance"]["discount_factor"][year]
            yield Figure(f"1 Rd({year}), {column}", published, factor)
    for label, row in _TABLE_14.items():
        output, *cells = row.split()
        for (model, column), published in zip(_COLUMNS.items(), cells, strict=True):
            if published == "-":
                continue
            outputs = result.summary["packages"]["base"][model]
            if model != "plant":
                outputs = outputs | {"revenue": outputs["export_revenue"] + outputs["added_revenue"]}
            corrected, reason = _MISPRINTS.get((model, output), ("", ""))
            # That column is printed as 999 times the rounded figures of one dwelling.
            tolerance = 1e-6 * float(published) if model == "others" else None
            computed = _in_unit_of(label, outputs[output])
            yield Figure(f"{label}, {column}", published, computed, corrected, reason, tolerance)


def _check_dwelling(engine: str) -> Iterator[Figure]:
    outputs = enertypes.run("example:en15459_dwelling", engine=engine).summary["packages"]["base"]["dwelling"]
    for label, row in _TABLE_14.items():
        output, published, *_ = row.split()
        if label.startswith("3"):
            yield Figure(label, published, outputs[output])


OSLO = Case("oslo_renovation", "EATEP, Table 11 (VP1)", _check_vp1)
DWELLING = Case("en15459_dwelling", "EATEP, Table 14, the costs of one dwelling on its own", _check_dwelling)
COMMUNITY = Case("dwellings_and_pv", "EATEP, Table 14 (VP2)", _check_vp2)
