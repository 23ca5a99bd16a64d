/** How a seeded run reports a deadlock, and how the search for a seed knows of one. */
export const DEADLOCK_HEADLINE = "Deadlock with -XX:ScheduleSeed=";
