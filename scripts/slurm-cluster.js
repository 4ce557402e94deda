// A Slurm cluster of one node, with its own configuration, key and state in one folder.
import { execFileSync, spawn, spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

export const call = (program, ...args) => execFileSync(program, args, { encoding: "utf8" }).trim();

export async function until(what, isSo) {
  for (const end = Date.now() + 120_000; !isSo(); await sleep(50)) {
    if (Date.now() > end) throw new Error(`Gave up waiting until ${what}.`);
  }
}

/** Runs this script again where there is no network but loopback, and where no process can outlive it. */
export function isolate() {
  if (process.pid !== 1) {
    const namespaces = ["--net", "--uts", "--pid", "--mount-proc", "--kill-child"];
    const { status, error } = spawnSync("unshare", [...namespaces, ...process.argv], { stdio: "inherit" });
    if (error) throw error;
    process.exit(status ?? 1);
  }
  call("hostname", "localhost");
  call("ip", "link", "set", "lo", "up");
  // Slurm resolves names only for address families in use, and 127.0.0.1 does not count as one.
  call("ip", "address", "add", "127.0.0.2/8", "dev", "lo");
}

const configuration = (folder) => `ClusterName=porogpu
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthType=auth/munge
AuthInfo=socket=${folder}/munge.socket,cred_expire=5
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/spool
SlurmctldPidFile=${folder}/slurmctld.pid
SlurmdPidFile=${folder}/slurmd.pid
SlurmctldLogFile=${folder}/slurmctld.log
SlurmdLogFile=${folder}/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes=localhost Default=YES State=UP
`;

/** Points Slurm's commands at the new cluster, and returns a function that stops it. */
export async function startCluster(folder) {
  for (const name of ["state", "spool"]) mkdirSync(join(folder, name), { recursive: true });
  for (const name of Object.keys(process.env))
    if (/^(SLURM|SBATCH|SQUEUE|SCANCEL)_/.test(name)) delete process.env[name];
  process.env.SLURM_CONF = join(folder, "slurm.conf");
  writeFileSync(process.env.SLURM_CONF, configuration(folder));
  writeFileSync(join(folder, "munge.key-file"), randomBytes(128), { mode: 0o600 });

  const daemons = [];
  const start = (program, ...args) => daemons.push(spawn(program, args, { stdio: "ignore" }));
  const files = ["socket", "key-file", "pid-file", "seed-file"].map((name) => `--${name}=${folder}/munge.${name}`);
  start("munged", "--foreground", "--force", ...files);
  await until("munged listens", () => existsSync(join(folder, "munge.socket")));
  start("slurmctld", "-D");
  start("slurmd", "-D");
  await until("the node is idle", () => spawnSync("sinfo", ["-h", "-o", "%T"]).stdout.toString().trim() === "idle");
  return () => daemons.reverse().forEach((daemon) => daemon.kill());
}
