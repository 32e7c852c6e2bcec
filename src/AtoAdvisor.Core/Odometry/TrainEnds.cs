namespace AtoAdvisor.Core.Odometry;

/// <summary>
/// Which way the cab faces, and at which end the position sensor is. When a train turns back its other end becomes the
/// front, and a sensor either moves there too or goes on reporting the old one.
/// </summary>
internal sealed class TrainEnds(double lengthM, Tuning tuning)
{
    private (int Sign, double FromM) _run = (1, 0);
    private double? _changedAtM;

    /// <summary>1 or -1, once the train has run far enough to show it.</summary>
    public int? Facing { get; private set; }

    public bool IsSensorAtRear { get; private set; }

    /// <summary>From the front to the other end, along the track's axis.</summary>
    public double ToRearM => -(Facing ?? 0) * lengthM;

    public void Resume(int facing, bool isSensorAtRear, double travelledM)
    {
        _changedAtM = travelledM;
        Facing = facing;
        IsSensorAtRear = isSensorAtRear;
    }

    /// <returns>How far that moves the front.</returns>
    public double Face(int sign, double travelledM)
    {
        _run = (sign, travelledM);
        if (Facing != -sign)
        {
            return 0;
        }

        double shiftM = ToRearM;
        Facing = sign;
        IsSensorAtRear = !IsSensorAtRear;
        _changedAtM = travelledM;
        return shiftM;
    }

    /// <summary>A train that runs far one way has its cab that way, whatever its journey says.</summary>
    /// <returns>How far that moves the front.</returns>
    public double Follow(int sign, double travelledM)
    {
        if (sign != _run.Sign)
        {
            _run = (sign, travelledM);
        }

        if (travelledM - _run.FromM < tuning.FacingM || Facing == sign)
        {
            return 0;
        }

        Facing ??= sign;
        return Face(sign, travelledM);
    }

    public bool HasJustChanged(double travelledM) => travelledM - _changedAtM < tuning.ChangingEndsM;

    /// <summary>
    /// The front's position for a sensor's, at the end that the sensor is known to be at or at the other.
    /// </summary>
    /// <param name="behindM">How far the sensor is from its end of the train.</param>
    public double FrontM(double sensorM, double behindM, int sign, bool atOtherEnd = false) =>
        sensorM + (Facing ?? sign) * (IsSensorAtRear == atOtherEnd ? behindM : lengthM - behindM);

    public void MoveSensor() => IsSensorAtRear = !IsSensorAtRear;
}
