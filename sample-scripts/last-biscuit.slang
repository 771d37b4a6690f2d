## Three dolls, one biscuit.
## A place is two numbers: how far from the audience, then how far to the audience's right.

{ int laps = 2; }

story lastBiscuit
    narrator says "There was one biscuit left, right in the middle of the stage."
    everyone faces -10,0

    ## Only the first line has `then`, so all three set off at once.
    then actor 0 movesTo -15,-28
    actor 1 movesTo 10,0
    actor 2 movesTo -15,28
    everyone says "Mine!"

    then everyone faces -40,0
    actor 0 rightArm 90
    says "I saw it first."
    then actor 0 rightArm 0
    actor 2 leftArm 170
    says {"Let's race for it. " + laps + " laps!"}
    then leftArm 0
    actor 1 thinks "I think I will be the judge."

    { for (int lap = 1; lap <= laps; lap++) start("oneLap"); }

    actor 0,2 faces -40,0
    looksAt actor 1
    says "Where is the biscuit?"
    then actor 1 faces camera
    pauses 1
    then says "It was a draw, so I shared it with myself."
    then everyone faces camera
    looksAt camera
    leftArm 150
    rightArm 150
    narrator says "And that is why judges bring a napkin."
theEnd

story oneLap
    actor 0 movesTo 45,-40
    actor 2 movesTo 45,40
    narrator says "Lap" {lap} "!"
    {
        if (lap == laps) {
            actor 1 movesTo -12,0
            thinks "Nobody is looking."
        }
    }
    then actor 0 movesTo -15,-28
    actor 2 movesTo -15,28
theEnd

{ start("lastBiscuit"); }
