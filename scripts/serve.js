export { serve } from "../dist/serve.js";
