using System.Runtime.CompilerServices;
using AtoAdvisor.HilSim.Physics;

// Programs that were built against this assembly look for these in it.
[assembly: TypeForwardedTo(typeof(HiddenForce))]
[assembly: TypeForwardedTo(typeof(RealDrive))]
