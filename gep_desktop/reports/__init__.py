"""A result as words, tables and a workbook."""

from typing import TYPE_CHECKING

from gep_desktop.basics import lazy_face

if TYPE_CHECKING:
    from gep_desktop.reports import _outcome_tables as outcome_tables
    from gep_desktop.reports import _result_tables as result_tables
    from gep_desktop.reports import _review as review_tables
    from gep_desktop.reports._assumptions import assumption_tables
    from gep_desktop.reports._compare import figure_comparison, input_changes, plan_comparison, same_inputs
    from gep_desktop.reports._finance_tables import cash_flow_table, performance_table
    from gep_desktop.reports._market_tables import bus_table, dispatch_table, flow_table
    from gep_desktop.reports._outcome_tables import main_result, study_summary, study_table
    from gep_desktop.reports._plan_words import (
        builds_nothing,
        candidates,
        committed_builds,
        counted_builds,
        describe_plan,
        first_year_standing,
        natural_order,
        year_name,
    )
    from gep_desktop.reports._proof import outage_coverage, risk_summary
    from gep_desktop.reports._result_tables import (
        alternatives_table,
        asset_totals,
        future_table,
        line_name,
        line_table,
        plan_table,
        price_table,
        ranked_plans,
        system_table,
        year_table,
    )
    from gep_desktop.reports._results_workbook import sheet_headers, workbook_tables, write_results
    from gep_desktop.reports._study_table import naive_name, named_results, study_conclusion, study_warnings
    from gep_desktop.reports._summary import APPENDIX, Summary, import_notes, summary, system_summary
else:
    __getattr__ = lazy_face(globals())
