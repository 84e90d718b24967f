using Greenhouse;
using JoinGen.Coordination;
using JoinGen.Coordination.ToolBus;

using var interrupted = new CancellationTokenSource();
Console.CancelKeyPress += (_, key) =>
{
    key.Cancel = true;
    interrupted.Cancel();
};

using var bus = new Bus(BusScript.Load(Path.Combine(AppContext.BaseDirectory, "greenhouse.tb")));
bus.Attach(new BusTool("thermostat") { OnEval = new Thermostat().Decide });
bus.Attach(new BusTool("display")
{
    OnDo = (_, reading) => Console.WriteLine(
        reading.AsList() is [var hour, var degrees, var vent] ? $"{hour,2}:00  {degrees} degrees, vent {vent}" : $"{reading}"),
});

try
{
    return (await bus.RunAsync(interrupted.Token)).Status == OutcomeStatus.Success ? 0 : 1;
}
catch (OperationCanceledException)
{
    return 130;
}
