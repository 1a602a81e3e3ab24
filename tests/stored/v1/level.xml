<?xml version="1.0" encoding="utf-8"?>
<Level width="2">
  <Camera x="0" y="2" minWidth="20" maxWidth="30" />
  <Birds>
    <Bird type="BirdRed" />
    <Bird type="BirdRed" />
    <Bird type="BirdRed" />
    <Bird type="BirdRed" />
  </Birds>
  <Slingshot x="-8" y="-2.5" />
  <GameObjects>
    <Block type="RectFat" material="stone" x="4.2" y="-3.075" rotation="90" />
    <Block type="RectFat" material="stone" x="1.8" y="-3.075" rotation="90" />
    <Block type="RectFat" material="stone" x="6.4" y="-3.075" rotation="90" />
    <Block type="RectFat" material="stone" x="-0.4" y="-3.075" rotation="90" />
    <Block type="RectBig" material="ice" x="5.3" y="-2.54" rotation="0" />
    <Block type="RectBig" material="ice" x="0.7" y="-2.54" rotation="0" />
    <Pig type="BasicSmall" material="" x="5.3" y="-3.275" rotation="0" />
    <Pig type="BasicSmall" material="" x="0.7" y="-3.275" rotation="0" />
    <Block type="RectFat" material="stone" x="3" y="-3.075" rotation="90" />
    <Block type="RectSmall" material="stone" x="3.8" y="-3.075" rotation="90" />
    <Block type="RectSmall" material="stone" x="2.2" y="-3.075" rotation="90" />
    <Block type="RectMedium" material="stone" x="3" y="-2.54" rotation="0" />
    <Block type="RectBig" material="ice" x="4.055" y="-2.32" rotation="0" />
    <Block type="RectBig" material="ice" x="1.945" y="-2.32" rotation="0" />
    <Block type="RectFat" material="stone" x="4.485" y="-1.785" rotation="90" />
    <Block type="RectFat" material="stone" x="1.515" y="-1.785" rotation="90" />
    <Block type="RectSmall" material="stone" x="3.73" y="-1.785" rotation="90" />
    <Block type="RectSmall" material="stone" x="2.27" y="-1.785" rotation="90" />
    <Block type="RectBig" material="ice" x="3" y="-1.25" rotation="0" />
    <Pig type="BasicSmall" material="" x="3.3225" y="-1.985" rotation="0" />
    <Pig type="BasicSmall" material="" x="2.6775" y="-1.985" rotation="0" />
    <Block type="SquareTiny" material="wood" x="6.22" y="-2.32" rotation="0" />
    <Block type="SquareTiny" material="wood" x="-0.22" y="-2.32" rotation="0" />
    <Block type="RectSmall" material="stone" x="6.22" y="-1.785" rotation="90" />
    <Block type="RectSmall" material="stone" x="-0.22" y="-1.785" rotation="90" />
    <Block type="RectMedium" material="stone" x="5.405" y="-1.25" rotation="0" />
    <Block type="RectMedium" material="stone" x="0.595" y="-1.25" rotation="0" />
    <Pig type="BasicSmall" material="" x="5.5975" y="-2.205" rotation="0" />
    <Pig type="BasicSmall" material="" x="0.4025" y="-2.205" rotation="0" />
    <Block type="RectMedium" material="stone" x="4.1075" y="-1.03" rotation="0" />
    <Block type="RectMedium" material="stone" x="1.8925" y="-1.03" rotation="0" />
    <Block type="SquareTiny" material="wood" x="6.135" y="-1.03" rotation="0" />
    <Block type="SquareTiny" material="wood" x="-0.135" y="-1.03" rotation="0" />
    <Block type="SquareSmall" material="ice" x="3.625" y="-0.705" rotation="0" />
    <Block type="SquareSmall" material="ice" x="2.375" y="-0.705" rotation="0" />
  </GameObjects>
</Level>
