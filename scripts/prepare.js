// npm runs this before it packs the package, and when it installs it from a git URL or a folder.
import { installAndBuild } from "./setup.js";

installAndBuild({ declarations: true });
