import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { digest, jar } from "./archives";
import { writeFiles } from "./files";
import { cached } from "./tools";

const PLUGIN = "org.apache.maven.plugins:maven-dependency-plugin:3.6.1";

function tags(coordinate: string) {
  const [group, id, version, scope] = coordinate.split(":");
  return `<groupId>${group}</groupId><artifactId>${id}</artifactId><version>${version}</version>${scope ? `<scope>${scope}</scope>` : ""}`;
}

/** Two repositories in folders, and a user whose settings mirror Central to the first. Maven's own plugin is in the user's cache. */
export async function localMaven() {
  const plugins = await cached("maven-dependency-plugin-3.6.1", (folder) => {
    execFileSync("mvn", ["--batch-mode", "--quiet", `-Dmaven.repo.local=${folder}`, `${PLUGIN}:help`], { cwd: folder });
  });
  const root = mkdtempSync(join(tmpdir(), "maven-"));
  const [repository, otherRepository, home] = ["central", "other", "home"].map((name) => join(root, name));
  const mirror = `<id>central</id><mirrorOf>central</mirrorOf><url>${pathToFileURL(repository)}</url>`;
  writeFiles(home, { ".m2/settings.xml": `<settings><mirrors><mirror>${mirror}</mirror></mirrors></settings>` });
  cpSync(plugins, join(home, ".m2/repository"), { recursive: true });

  return {
    repository,
    otherRepository,
    env: { MAVEN_OPTS: `-Duser.home=${home} -XX:TieredStopAtLevel=1` },

    publish(coordinate: string, content: Buffer, dependencies: string[] = [], into = repository) {
      const [group, id, version] = coordinate.split(":");
      const listed = dependencies.map((each) => `<dependency>${tags(each)}</dependency>`).join("");
      const pom = `<project><modelVersion>4.0.0</modelVersion>${tags(coordinate)}<dependencies>${listed}</dependencies></project>`;
      const stem = `${group.replaceAll(".", "/")}/${id}/${version}/${id}-${version}`;
      for (const [ending, data] of Object.entries({ ".pom": pom, ".jar": content, "-linux.jar": jar("linux/L") })) {
        writeFiles(into, { [stem + ending]: data, [`${stem}${ending}.sha1`]: digest(data, "sha1") });
      }
    },

    /** Empties the user's cache of what was published here. */
    forget: () => rmSync(join(home, ".m2/repository/test"), { recursive: true }),
    remove: () => rmSync(root, { recursive: true, force: true }),
  };
}
