/** How a solver should go about a model. None of these changes what the right answer is. */
export interface SolverOptions {
  /** It is on unless stated. */
  readonly presolve?: boolean;
  /** For an LP: an interior point method and crossover, in place of the simplex method. */
  readonly interiorPoint?: boolean;
  /** By how much a row, a bound, a reduced cost or an integer may be off. */
  readonly tolerance?: number;
  /** A MIP stops after so many nodes. */
  readonly nodeLimit?: number;
  /** The MIP is small, so heuristics and restarts would cost more than they save. */
  readonly lean?: boolean;
  /** The LP gains and loses rows and columns between runs that each take few pivots. */
  readonly growing?: boolean;
}
