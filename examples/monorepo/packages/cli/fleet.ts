import { readFile } from "node:fs/promises";
import type { Fleet } from "@acme/base";

/** A fleet as a JSON file describes it: the copies of each service, by region. */
export class FleetFile implements Fleet {
  constructor(private readonly file: string) {}

  async copiesOf(service: string, region: string): Promise<number> {
    const regions: Record<string, Record<string, number>> = JSON.parse(await readFile(this.file, "utf8"));
    return new Map(Object.entries(regions[region] ?? {})).get(service) ?? 0;
  }
}
