// The functions that expressions take from mathjs, in its build for plain numbers.
export { cot, coth, csc, csch, erf, gamma, lgamma, sec, sech } from "mathjs/number";
