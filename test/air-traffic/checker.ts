// The model of docs/reference/air-traffic.md, written out plainly. It shares no code with src/.
// A case has flights { from, to, dep, arr, min, max, holdLimit, lateLimit }, links { from, to, least },
// sides { airport, out, into, vmc, imc }, slots { airport, period } and constants.

export function scheduleIsAllowed({ flights, links, constants }, shifts) {
  return (
    shifts.length === flights.length &&
    shifts.every((shift) => Number.isInteger(shift) && Math.abs(shift) <= constants.maxShift) &&
    links.every(({ from, to, least }) => flights[to].dep + shifts[to] - flights[from].arr - shifts[from] >= least)
  );
}

export function displacement({ constants }, shifts) {
  return shifts.reduce((sum, shift) => sum + 2 * constants.displacementCost * Math.abs(shift), 0);
}

/** What is wrong with a day's plan, or else its cost. */
export function checkPlan({ flights, links, sides, slots, constants }, shifts, weather, { departure, arrival }) {
  let [cost, overflow] = [0, 0];
  for (const [f, flight] of flights.entries()) {
    const [held, late] = [departure[f] - flight.dep - shifts[f], arrival[f] - flight.arr - shifts[f]];
    const enroute = arrival[f] - departure[f];
    if (!Number.isInteger(held) || !Number.isInteger(late)) return { fault: `flight ${f} has no whole times` };
    if (held < 0 || held > flight.holdLimit) return { fault: `flight ${f} is held for ${held}` };
    if (late > flight.lateLimit) return { fault: `flight ${f} is late by ${late}` };
    if (enroute < flight.min || enroute > flight.max) return { fault: `flight ${f} flies for ${enroute}` };
    cost += constants.departureDelayCost * held + constants.arrivalDelayCost * Math.max(0, late);
  }
  for (const { from, to, least } of links) {
    if (departure[to] - arrival[from] < least) return { fault: `the connection from ${from} to ${to} is broken` };
  }
  for (const [k, { airport, period }] of slots.entries()) {
    const leaving = flights.filter(({ from }, f) => from === airport && departure[f] === period).length;
    const landing = flights.filter(({ to }, f) => to === airport && arrival[f] === period).length;
    for (const side of sides.filter((one) => one.airport === airport)) {
      overflow += Math.max(0, side.out * leaving + side.into * landing - (weather[k] ? side.vmc : side.imc));
    }
  }
  return { cost: cost + constants.overflowCost * overflow, overflow };
}

const range = (first, last) => Array.from({ length: last - first + 1 }, (_, k) => first + k);
const product = (lists) => lists.reduce((all, list) => all.flatMap((some) => list.map((one) => [...some, one])), [[]]);

function cheapestDay(example, shifts, weather) {
  const choices = example.flights.map(({ dep, min, max, holdLimit }, f) =>
    range(dep + shifts[f], dep + shifts[f] + holdLimit).flatMap((d) => range(d + min, d + max).map((a) => [d, a])),
  );
  return product(choices).reduce((least, times) => {
    const plan = { departure: times.map(([d]) => d), arrival: times.map(([, a]) => a) };
    return Math.min(least, checkPlan(example, shifts, weather, plan).cost ?? Infinity);
  }, Infinity);
}

/** The optimum over equally likely days, by trying every schedule and every plan. */
export function bruteForce(example) {
  const { flights, days, constants } = example;
  const objectives = product(flights.map(() => range(-constants.maxShift, constants.maxShift)))
    .filter((shifts) => scheduleIsAllowed(example, shifts))
    .map((shifts) => {
      const delay = days.reduce((sum, weather) => sum + cheapestDay(example, shifts, weather), 0) / days.length;
      return constants.rho * displacement(example, shifts) + (1 - constants.rho) * delay;
    });
  return Math.min(...objectives);
}
