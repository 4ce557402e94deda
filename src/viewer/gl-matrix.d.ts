// Through the package's entry, the bundler would keep every function of a module that is used at all.
declare module "gl-matrix/esm/mat4.js" {
  import { mat4 } from "gl-matrix";
  export = mat4;
}

declare module "gl-matrix/esm/vec3.js" {
  import { vec3 } from "gl-matrix";
  export = vec3;
}
