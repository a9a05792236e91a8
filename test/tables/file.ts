/** A user's file with this text. */
export const csv = (text) => ({ name: "data.csv", bytes: Buffer.from(text) });
