using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Core.Planning;
using AtoAdvisor.Formats.Messages;
using AtoAdvisor.Formats.State;
using AtoAdvisor.Onboard.Operations;
using AtoAdvisor.Onboard.Settings;

namespace AtoAdvisor.Onboard.Mqtt;

/// <summary>Publishes an advisor's advice, and its plan and estimate when they have changed enough to matter.</summary>
public sealed class AdvicePublisher(MqttLink link, Topics topics, Train nominal)
{
    private const double PlanEveryS = 3;
    private const double EstimateEveryS = 30;
    private (Plan? Plan, int Id, double TimeS) _plan;
    private AdvisorSetup? _plannedFor;
    private (LearnedModel? Model, double TimeS) _estimate;

    /// <summary>Nothing of the advice or the plan is published then, and the broker's plan is cleared.</summary>
    internal bool IsInShadow
    {
        get;
        set
        {
            if (value && !field)
            {
                link.PublishRetained(topics["plan"], []);
            }

            _plan = value == field ? _plan : default;
            field = value;
        }
    }

    public void PublishAdvice(byte[] message) => link.PublishFresh(topics["advice"], message);

    /// <param name="message">That advice, as it has been written.</param>
    internal void PublishAdvice(Advice advice, byte[] message) =>
        PublishAdvice(IsInShadow ? AdviceMessage.Write(Shadow.Hide(advice)) : message);

    /// <returns>
    /// The plan's message, if the plan is a new one and not the last one with its switch points moved.
    /// </returns>
    public byte[]? PublishPlan(Advisor advisor, double nowS)
    {
        // Each trip's advisor counts its plans anew.
        bool isNew = advisor.PlanId != _plan.Id || !ReferenceEquals(advisor.Setup, _plannedFor);
        if (advisor.Plan is not { } plan || plan == _plan.Plan || (!isNew && Math.Abs(nowS - _plan.TimeS) < PlanEveryS))
        {
            return null;
        }

        _plannedFor = advisor.Setup;
        _plan = (plan, advisor.PlanId, nowS);
        byte[] message = PlanMessage.Write(plan, advisor.PlanId, advisor.Journey!.DepartureS, advisor.Halt);
        if (!IsInShadow)
        {
            link.PublishRetained(topics["plan"], message);
        }

        return isNew ? message : null;
    }

    /// <returns>The model, if it was published.</returns>
    public LearnedModel? PublishEstimate(Advisor advisor, Advice advice)
    {
        (LearnedModel model, LearnedModel? last) = (advisor.Model, _estimate.Model);
        bool isNews =
            last is null
            || model.Resistance != last.Resistance
            || model.AuxiliaryW is null != last.AuxiliaryW is null
            || Math.Abs((model.MassKg?.Value ?? 0) - (last.MassKg?.Value ?? 0)) > 0.005 * nominal.MassKg;
        if (!isNews && (model == last || Math.Abs(advice.TimeS - _estimate.TimeS) < EstimateEveryS))
        {
            return null;
        }

        _estimate = (model, advice.TimeS);
        link.PublishRetained(
            topics["estimate"],
            ModelFile.Message(model, nominal, advice.TimeS, advice.Motion?.PositionM ?? 0)
        );
        return model;
    }
}
