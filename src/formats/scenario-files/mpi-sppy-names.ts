// mpi-sppy reads a file with CBC, and makes every column and row an attribute of one Pyomo model.
import { safeNames, type Labels } from "../mps/labels.ts";
import { ONE } from "./pyomo.ts";

/** What a Pyomo model has already, and the names that mark the objective and its constant. */
const TAKEN = new Set(
  `objective ${ONE} c_e_${ONE} Skip activate active active_blocks active_component_data active_components add_component
  all_blocks all_component_data all_components block_data_objects clear clear_suffix_value clone cname collect_ctypes
  component component_data_iterindex component_data_objects component_map component_objects compute_statistics config
  construct contains_component create_instance ctype deactivate del_component dim display doc find_component
  fix_all_vars get_suffix_value getname id_index_map index index_set is_component_type is_constructed
  is_expression_type is_indexed is_logical_type is_named_expression_type is_numeric_type is_parameter_type is_reference
  is_variable_type items iteritems iterkeys itervalues keys load local_name model name nconstraints nobjectives
  nvariables parent_block parent_component pprint preprocess private_data reclassify_component_type reconstruct
  register_private_data_initializer root_block set_suffix_value set_value solutions statistics to_dense_data
  transfer_attributes_from type unfix_all_vars valid_model_component valid_problem_types values write`.split(/\s+/),
);

/** Python's private attributes, and a lone sign, which CBC joins to the next field. */
const MISREAD = /^_+[A-Za-z]{2}|^[+-]$/;
/** First-stage columns are looked up with `find_component`, which takes these for a path or an index. */
const PATH = /[[\].,:*'"]/g;
/** CBC holds 159 bytes of a name, and a name may yet get a prefix and a suffix. */
const LONGEST = 148;

/** What mpi-sppy calls a column. */
export const underscored = (name: string): string => name.replace(/[()]/g, "_");

function attribute(name: string): string {
  const cut = name.slice(0, new TextEncoder().encodeInto(name, new Uint8Array(LONGEST)).read);
  return TAKEN.has(cut) || MISREAD.test(cut) ? `x_${cut}` : cut;
}

export interface Attributes {
  readonly columns: readonly string[];
  readonly rows: readonly string[];
  /** For each row, the name of its slack, should it need one. */
  readonly slacks: readonly string[];
}

/** Names that stay different in mpi-sppy. One that it already reads rightly stays as it is. */
export function attributesOf({ columns, rows }: Labels, firstColumns: number): Attributes {
  const wanted = [...columns.map(underscored), ...rows, ...rows.map((row) => underscored(`${row}_slack`))];
  const safe = safeNames(wanted, (name, n) => attribute(n < firstColumns ? name.replace(PATH, "_") : name));
  return {
    columns: columns.map((name, j) => (safe[j] === wanted[j] ? name : safe[j])),
    rows: safe.slice(columns.length, columns.length + rows.length),
    slacks: safe.slice(columns.length + rows.length),
  };
}
