using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning.Grids;

namespace AtoAdvisor.Core.Planning.Pricing;

/// <summary>
/// What follows from a price of time by Pontryagin's principle. At each place a joule of kinetic energy has a worth,
/// which is what it saves further on. The train powers while that is more than traction costs, regenerates while it is
/// less than regeneration returns, and wastes energy in its brakes only where the worth is below nothing.
/// </summary>
/// <param name="price">In J/kg for each second.</param>
internal readonly struct TimePrice(Dynamics dynamics, double price)
{
    private const double BeyondAnyTrainMps = 300;
    private const int NewtonSteps = 4;

    // Forces are differentiated over this share of the speed.
    private const double SpeedStepShare = 0.01;

    public double TractionWorth => 1 / dynamics.Train.TractionEfficiency;

    public double RegenerationWorth => dynamics.Train.ReturnedShare;

    /// <summary>Energy + price × time for a stretch between two kinetic energies.</summary>
    public double Cost(double start, double end, double lengthM, in Terrain terrain) =>
        dynamics.LineEnergy(start, end, lengthM, terrain) + price * CellDriver.TimeS(start, end, lengthM);

    /// <summary>How much more a joule is worth at the start of a stretch than at its end.</summary>
    public double WorthUsed(Effort effort, double worth, double start, double end, double lengthM, in Terrain terrain)
    {
        double startMps = Dynamics.Speed(start);
        double endMps = Dynamics.Speed(end);
        double timeWon = 2 * lengthM / (startMps * endMps * (startMps + endMps));
        double speedMps = Math.Sqrt(start + end);
        double dragLost = worth * (dynamics.LinearDragPerS / speedMps + 2 * terrain.DragPerM);
        double brakeLost = 0;
        if (!terrain.Coasts(effort))
        {
            double stepMps = SpeedStepShare * speedMps;
            double moreBrakeMps2 =
                dynamics.Force(effort, speedMps, terrain) - dynamics.Force(effort, speedMps + stepMps, terrain);
            brakeLost = (worth - RegenerationWorth) * moreBrakeMps2 / (speedMps * stepMps);
        }

        return price * timeWon - lengthM * (dragLost + brakeLost);
    }

    /// <summary>
    /// The kinetic energy that is cheapest to hold with traction: there v² r'(v) = price × efficiency.
    /// </summary>
    public double Cruise(double dragPerM)
    {
        double linear = dynamics.LinearDragPerS;
        double wanted = price / TractionWorth;
        double speedMps = Math.Min(Math.Sqrt(wanted / linear), Math.Cbrt(wanted / (2 * dragPerM)));
        if (!(speedMps < BeyondAnyTrainMps))
        {
            return Dynamics.Kinetic(BeyondAnyTrainMps);
        }

        for (int i = 0; i < NewtonSteps; i++)
        {
            double excess = speedMps * speedMps * (linear + 2 * dragPerM * speedMps) - wanted;
            speedMps -= excess / (speedMps * (2 * linear + 6 * dragPerM * speedMps));
        }

        return Dynamics.Kinetic(speedMps);
    }
}
