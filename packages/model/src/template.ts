/** A commented problem file to start from. It runs as it is. */
export const problemTemplate: string = `# A blob that is carried round the z axis while it spreads
#
#   u_t + div(velocity u) + div(flux(u)) = div(diffusion grad u) + source
#
# Wherever a number goes, a formula in quotes may go.
# For systems, tensors, radii or an SDE, write the equation itself under [fields] or [sde].

version = 1

[parameters]                         # names for formulas; change one with --set d=0.1
d = 0.05
omega = 1

[domain]                             # leave out z for a 2d problem
x = [-6, 6]
y = [-6, 6]
z = [-6, 6]
# n = 64                             # points on each axis, or [nx, ny, nz]; left out, rail chooses

[equation]
initial = "exp(-2*((x - 1.5)^2 + y^2 + z^2))"      # or { file = "u0.npy", points = "even" }
diffusion = "d"                      # or one for each axis, in t and that axis's coordinate
velocity = ["-omega*y", "omega*x", 0]              # formulas in x, y, z, t
# flux = ["u^2/2", 0, 0]             # formulas in u
# source = "u*(1 - u)"               # a formula in x, y, z, t, u
# exact = "0"                        # the solution, if you know it, for error norms

[time]
end = "pi/2"
rtol = 1e-4                          # the accuracy to aim for; or one of steps, dt, cfl
# scheme = "imex443"                 # imex111, imex222, imex443, ark436, sbdf2, sbdf3, sdirk4
# steady = true                      # the steady state, in place of end
# save-every = 0.25                  # or save = [0.5, 1]
# stop = "peak < 0.7"                # ends the run when this first holds

[outputs]                            # the numbers that you want
peak = "maximum(u)"
# probe = "u(x = 0, y = 1.5, z = 0)"
# dose = "integral(probe, t)"        # over the run so far

[truncation]
# tolerance = 1e-6                   # the relative error of one truncation; follows rtol
# conserve = "mass"                  # none, mass, momentum, energy
# max-rank = 60

[boundary]                           # an axis is periodic unless it is named here
# x = "dirichlet"                    # u = 0; or "neumann", or "no-flux"
# y = { lower = { value = 0 }, upper = { derivative = 0 } }
# z = { lower = "no-flux", upper = { robin = [1, 0.5], value = 0 }, grid = "fd4" }
`;
